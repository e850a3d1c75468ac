"""The two things that users ask for: cluster, and recluster."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_WINDOW, MIN_WINDOW
from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report, status_line
from thicweed_core.base.sequences import N, Sequences
from thicweed_core.clustering.describe import describe, groups_of
from thicweed_core.clustering.merging import merge_down
from thicweed_core.clustering.result import Clustering
from thicweed_core.clustering.settings import Settings
from thicweed_core.clustering.stability import with_stability
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.files import checksum

log = logging.getLogger(__name__)


def cluster(
    sequences: Sequences | StrPath | Iterable[str],
    *,
    control: Sequences | StrPath | Iterable[str] | None = None,
    method: str = Settings.method,
    window: int | None = Settings.window,
    max_clusters: int = Settings.max_clusters,
    seed: int = Settings.seed,
    stability: int = Settings.stability,
    split_threshold: float = Settings.split_threshold,
    min_rand: float = Settings.min_rand,
    pseudocount: float = Settings.pseudocount,
    shifts: bool = Settings.shifts,
    reverse_complements: bool = Settings.reverse_complements,
    partners: bool = Settings.partners,
    threads: int = 1,
    progress: bool = False,
) -> Clustering:
    """Cluster the sequences of a FASTA file, or a list of DNA strings.

    `window` defaults to a third of the median length, or all of it without `shifts`. The same
    seed gives the same result on any number of `threads`. Raises `InputError` on bad input.
    """
    settings = Settings(
        method=method,
        window=window,
        max_clusters=max_clusters,
        seed=seed,
        stability=stability,
        split_threshold=split_threshold,
        min_rand=min_rand,
        pseudocount=pseudocount,
        shifts=shifts,
        reverse_complements=reverse_complements,
        partners=partners,
    )
    with Workers(threads) as workers, status_line(progress) as report:
        path = sequences if isinstance(sequences, str | PathLike) else None
        sequences = _as_sequences(sequences)
        rows = _rows_with_bases(sequences, path)
        settings = replace(settings, window=_window_for(sequences.lengths[rows], settings, path))
        found = _search(sequences, rows, settings, workers, report)
        if stability:
            others = (replace(settings, seed=(seed + n + 1) % 2**32) for n in range(stability))
            reruns = [_search(sequences, rows, other, workers, report).labels for other in others]
            found = with_stability(found, reruns)
    return replace(found, inputs=[{"path": str(path), "sha256": checksum(path)}] if path else [])


def recluster(clustering: Clustering, *, max_clusters: int) -> Clustering:
    """Join the closest clusters until at most `max_clusters` are left, with no new search."""
    settings = replace(clustering.settings, max_clusters=max_clusters)
    sequences = clustering.sequences
    groups, posteriors = groups_of(clustering), clustering.posteriors.copy()
    if settings.method == "refined":  # where repeats never take a place from a motif
        repeats = [group for group in groups if group.kind != "motif"]
        for group in repeats[::-1][: max(len(groups) - max_clusters, 0)]:
            log.warning("%d peaks of a %s go to cluster 0.", len(group), group.kind)
            groups.remove(group)
            posteriors[group.rows] = np.nan
    groups = merge_down(groups, max_clusters, sequences, settings)
    merged = describe(groups, sequences, settings, posteriors)
    return replace(merged, inputs=clustering.inputs)


def _search(
    sequences: Sequences,
    rows: NDArray[np.int64],
    settings: Settings,
    workers: Workers,
    report: Report,
) -> Clustering:
    from thicweed_core.kernels.scan import pack

    packed = pack(sequences)
    if settings.method == "refined":
        from thicweed_core.clustering.refined.method import cluster_refined

        groups, posteriors = cluster_refined(sequences, packed, rows, settings, workers, report)
        return describe(groups, sequences, settings, posteriors)
    from thicweed_core.clustering.published.search import PublishedSearch

    groups = PublishedSearch(sequences, packed, settings).run(rows, workers, report)
    groups = merge_down(groups, settings.max_clusters, sequences, settings)
    return describe(groups, sequences, settings)


def _as_sequences(source: Sequences | StrPath | Iterable[str]) -> Sequences:
    if isinstance(source, str | PathLike):
        return read_fasta(source)
    return source if isinstance(source, Sequences) else Sequences.from_strings(source)


def _rows_with_bases(sequences: Sequences, path: StrPath | None) -> NDArray[np.int64]:
    filled = np.flatnonzero(sequences.lengths)
    rows = filled[np.minimum.reduceat(sequences.codes, sequences.offsets[filled]) < N]
    if not len(rows):
        raise InputError("no sequence has an A, C, G or T. Give unmasked DNA.", path)
    if blank := len(sequences) - len(rows):
        log.warning("%d sequences have no A, C, G or T; they go to cluster 0.", blank)
    return rows


def _window_for(lengths: NDArray[np.int64], settings: Settings, path: StrPath | None) -> int:
    if not settings.shifts and lengths.min() < lengths.max():
        log.warning("Without shifts, sequences of unequal length are lined up by their middles.")
    if settings.window is None:
        chosen = int(np.median(lengths)) // (3 if settings.shifts else 1)
        return min(max(chosen, MIN_WINDOW), MAX_WINDOW)
    if settings.window > max(2 * lengths.max(), MIN_WINDOW):
        message = (
            f"a window of {settings.window} is over twice the longest sequence "
            f"({lengths.max()} bp). Give a smaller window."
        )
        raise InputError(message, path)
    return settings.window
