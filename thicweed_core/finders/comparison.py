"""Put THiCweed, the chosen finders and outside motif files to the same yardstick."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_WINDOW
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.finders.enrichment import Enrichment, Trainer, cross_validate
from thicweed_core.finders.settings import LABELS, OWN_LABEL
from thicweed_core.finders.windows import Search
from thicweed_core.io.motifs.reader import read_motifs
from thicweed_core.model.api import cluster
from thicweed_core.model.settings import Settings

log = logging.getLogger(__name__)


def compare(
    sequences: Sequences,
    clustering: Settings,
    searches: Sequence[Search],
    outside: Mapping[str, StrPath],
    *,
    repeats: int,
    threads: int = 1,
) -> list[Enrichment]:
    finders: dict[str, Trainer | Sequence[Motif]] = {
        OWN_LABEL: partial(_cores, sequences, replace(clustering, stability=0), threads)
    }
    finders |= {LABELS[one.settings.method]: partial(_motifs, one, threads) for one in searches}
    finders |= {label: _read_outside(path) for label, path in outside.items()}
    return cross_validate(sequences, finders, repeats, clustering.seed)


def _cores(
    sequences: Sequences, settings: Settings, threads: int, chosen: NDArray[np.bool_]
) -> list[Motif]:
    found = cluster(sequences.take(np.flatnonzero(chosen)), threads=threads, **asdict(settings))
    return [one.core for one in found.clusters if one.kind == "motif" and one.core.width]


def _motifs(search: Search, threads: int, chosen: NDArray[np.bool_]) -> list[Motif]:
    if not chosen[search.windows.peaks].any():
        return []
    return [found.motif for found in search.run(chosen, threads).motifs]


def _read_outside(path: StrPath) -> list[Motif]:
    motifs = read_motifs(path)
    if not motifs:
        log.warning("%s: holds no motif, and so scores 0.", path)
    if wide := [motif.id for motif in motifs if motif.width > MAX_WINDOW]:
        raise InputError(f"{wide[0]} has over {MAX_WINDOW:,} columns. Trim it.", path)
    return motifs
