"""A data set's folder is filled in two steps, so that new names need no new clustering.

The first step keeps a hidden folder of the clusters without names. Steps that show no names read
that one, and so do not run again for another motif database or factor.
"""

import os
import shutil
from dataclasses import replace
from pathlib import Path

from thicweed_core.annotation.sites import SITES, locate, write_sites
from thicweed_core.clustering.result import Clustering
from thicweed_core.stores.clustering import (
    clustering_record,
    read_clustering,
    write_names,
    write_tables,
)
from thicweed_core.stores.folder import write_record
from thicweed_core.stores.partners import PARTNER_FILES, read_occurrences, read_pairs

_WITH_NAMES = {"run.json", "clusters.tsv", "matches.tsv", "matches.meme", "partners.tsv"}
_IN_BOTH = {"sequences.fa", "assignments.tsv", "motifs.meme", "partners.meme"}


def store_unnamed(clustering: Clustering, hidden: Path, *, placed: bool = False) -> None:
    """Fill `hidden`, and give the folder above it the files that hold no names.

    A data set that is `placed` in the genome also gets its `SITES`, for the tracks and genes.
    """
    folder = hidden.parent
    for name in PARTNER_FILES:
        (folder / name).unlink(missing_ok=True)
    hidden.mkdir()
    write_tables(clustering, hidden)
    for path in sorted(hidden.iterdir()):
        if path.name in _IN_BOTH:
            _share(path, folder / path.name)
        elif path.name not in _WITH_NAMES:
            path.replace(folder / path.name)
    if placed:
        write_sites(hidden / SITES, locate(clustering))


def read_unnamed(hidden: Path) -> Clustering:
    """With all sites and pairs. `read_clustering` of the same folder leaves those out."""
    folder = hidden.parent
    sites, pairs = read_occurrences(folder), read_pairs(folder)
    return replace(read_clustering(hidden), occurrences=sites, pairs=pairs)


def store_names(clustering: Clustering, folder: Path) -> None:
    write_names(clustering, folder)
    write_record(folder, clustering_record(clustering))


def _share(path: Path, second: Path) -> None:
    try:
        os.link(path, second)
    except OSError:  # a file system without hard links
        shutil.copyfile(path, second)
