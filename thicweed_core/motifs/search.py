"""Find the known motifs that resemble each of a list of motifs."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.base.statistics import SMALLEST_P, benjamini_hochberg
from thicweed_core.motifs.database import DEFAULT_DATABASE, Database, load_database
from thicweed_core.motifs.match import MAX_Q, Match

MOST_MATCHES = 10


def match_motifs(
    motifs: Iterable[Motif],
    database: Database | StrPath = DEFAULT_DATABASE,
    *,
    max_q: float = MAX_Q,
    most: int = MOST_MATCHES,
    threads: int = 1,
) -> list[tuple[Match, ...]]:
    """For each motif, the known ones that resemble it, best first.

    Args:
        motifs: The motifs to look up, such as each cluster's `core`.
        database: A JASPAR release such as `JASPAR2026:plants`, a motif file, or `none`.
        max_q: The highest q-value that a match may have.
        most: The most matches to give for one motif.
        threads: How many to use.
    """
    database = database if isinstance(database, Database) else load_database(database)
    if not database.motifs:
        return [() for _ in motifs]
    known = _pack(database.motifs)
    with Workers(threads) as workers:
        return workers.map(lambda motif: _matches(motif, database, known, max_q, most), motifs)


class _Known(NamedTuple):
    """The layout that `motifs.kernels` describes."""

    columns: NDArray[np.float32]
    edges: NDArray[np.int64]
    widths: NDArray[np.int64]


def _pack(motifs: list[Motif]) -> _Known:
    matrices = [motif.probabilities for motif in motifs]
    widths = np.array([len(matrix) for matrix in matrices])
    both = np.concatenate(matrices + [matrix[::-1, ::-1] for matrix in matrices])
    return _Known(_unit_columns(both), np.cumsum([0, *widths, *widths]), widths)


def _unit_columns(probabilities: NDArray[np.float64]) -> NDArray[np.float32]:
    """A flat column has no direction; it becomes 0, and so correlates with nothing."""
    centred = np.ascontiguousarray(probabilities.T) - 0.25
    return (centred / np.maximum(np.linalg.norm(centred, axis=0), 1e-9)).astype(np.float32)


def _matches(
    query: Motif, database: Database, known: _Known, max_q: float, most: int
) -> tuple[Match, ...]:
    if not query.width:
        return ()
    p_values, offsets, reverse = _compare(query, known)
    q_values = benjamini_hochberg(p_values)
    overlaps = np.minimum(offsets + known.widths, query.width) - np.maximum(offsets, 0)
    return tuple(
        Match(
            motif=database.motifs[k],
            family=database.families[k],
            offset=int(offsets[k]),
            reverse=bool(reverse[k]),
            overlap=int(overlaps[k]),
            p_value=float(p_values[k]),
            q_value=float(q_values[k]),
        )
        for k in np.argsort(p_values, kind="stable")[:most]
        if q_values[k] <= max_q
    )


def _compare(
    query: Motif, known: _Known
) -> tuple[NDArray[np.float64], NDArray[np.int64], NDArray[np.bool_]]:
    """The p-value, offset and strand of each known motif's best placing."""
    from thicweed_core.motifs.kernels import LEVELS, add_misses, place, score_columns

    size, total, widest = len(known.widths), known.columns.shape[1], known.widths.max()
    levels = np.empty((query.width, total), np.uint8)
    counts = np.zeros((query.width, LEVELS), np.int64)
    score_columns(_unit_columns(query.probabilities), known.columns, levels, counts)
    medians = (2 * counts.cumsum(axis=1) < total).sum(axis=1)

    scores, offsets = np.empty((2, 2 * size), np.int64)
    place(levels, medians, known.edges, np.empty(query.width + widest, np.int64), scores, offsets)
    reverse = scores[size:] > scores[:size]
    best = np.arange(size) + size * reverse

    misses, scratch = np.zeros(size), np.empty((3, LEVELS * widest))
    add_misses(counts / total, medians, known.widths, scores[best], scratch, misses)
    return np.maximum(-np.expm1(2 * misses), SMALLEST_P), offsets[best], reverse
