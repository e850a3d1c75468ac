"""A data set's folder is filled in two steps, so that new names need no new clustering.

The first step keeps a hidden folder of the clusters without names. The tracks and genes read that
one, and so do not run again for another motif database or factor. The second step makes every
visible file, so that asking for one of them gives all, and they agree.
"""

import os
import shutil
from pathlib import Path

from thicweed_core.annotation.sites import SITES, locate, write_sites
from thicweed_core.clustering.result import Clustering
from thicweed_core.stores.clustering import clustering_record, write_names, write_readable
from thicweed_core.stores.exports import write_exports
from thicweed_core.stores.folder import write_record
from thicweed_core.stores.partners import PARTNER_FILES

_WITHOUT_NAMES = (
    *("sequences.fa", "assignments.tsv", "motifs.meme", "cores.meme"),
    *("partners.meme", "occurrences.tsv", "occurrences.bed", "pairs.tsv"),
)


def store_unnamed(clustering: Clustering, hidden: Path, *, placed: bool = False) -> None:
    """A data set that is `placed` in the genome also gets its `SITES`, for the tracks and genes."""
    hidden.mkdir()
    write_readable(clustering, hidden)
    if placed:
        write_sites(hidden / SITES, locate(clustering))


def store_named(clustering: Clustering, hidden: Path) -> None:
    """Fill the folder above `hidden`."""
    folder = hidden.parent
    for name in PARTNER_FILES:
        (folder / name).unlink(missing_ok=True)
    for name in _WITHOUT_NAMES:
        if (hidden / name).exists():
            _share(hidden / name, folder / name)
    write_exports(clustering, folder)
    write_names(clustering, folder)
    write_record(folder, clustering_record(clustering))


def _share(path: Path, second: Path) -> None:
    try:
        os.link(path, second)
    except OSError:  # a file system without hard links
        shutil.copyfile(path, second)
