"""Pairs of motifs that share peaks, or keep a spacing, more often than chance allows."""

import math
from itertools import combinations_with_replacement, count

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from thicweed_core.base.statistics import (
    SIGNIFICANCE,
    SMALLEST_P,
    benjamini_hochberg,
    corrected,
    log10_binomial_tail,
)
from thicweed_core.clustering.result import Cluster, Occurrences, Pair

GAPS = 60  # spacings from 0 to one less than this are tested
NEIGHBOURS = 5  # spacings each side, against which one is measured
LEAST_FOLD = 2.0  # over their mean: sites that crowd about the summit give a smooth rise by chance
LENGTH_CLASSES = 8
SIDES, ORIENTATIONS = ("downstream", "upstream"), ("same", "opposite")


def find_pairs(
    motifs: list[Cluster], sites: Occurrences, strata: NDArray[np.int64], lengths: NDArray[np.int64]
) -> list[Pair]:
    """The pairs that stand out, the most significant first.

    `sites` are in order of place. Peaks are compared within their `strata` of composition and their
    class of length, and one in stratum -1 is left out.
    """
    if not motifs:
        return []
    ids = [motif.motif.id for motif in motifs]
    sites = Occurrences._make(column[strata[sites.rows] >= 0] for column in sites)
    order = np.argsort(ids)
    numbers = order[np.searchsorted(ids, sites.motifs, sorter=order)]
    both, expected = _sharing(len(motifs), numbers, sites.rows, strata, lengths)
    spacings, pairs = _spacings(len(motifs), numbers, sites), []
    for i, j in combinations_with_replacement(range(len(motifs)), 2):
        # One site can be called as either of two variants, so they are not independent.
        is_one = i == j or 0 < motifs[i].group == motifs[j].group
        p_value = math.nan if is_one else _sharing_p_value(both[i, j], expected[i, j], len(strata))
        shared = int(both[i, j]), math.nan if is_one else round(expected[i, j], 1), p_value
        pairs.append(Pair._make((ids[i], ids[j], *shared, *_best_spacing(spacings[i, j]))))
    p_values = np.array([(pair.q_value, pair.spacing_q_value) for pair in pairs])
    q_values = benjamini_hochberg(p_values.ravel()).reshape(-1, 2)
    best = np.nanmin(q_values, axis=1)
    return [
        pairs[k]._replace(q_value=float(q_values[k, 0]), spacing_q_value=float(q_values[k, 1]))
        for k in np.argsort(best, kind="stable")
        if best[k] <= SIGNIFICANCE
    ]


def _sharing(
    motifs: int, numbers: NDArray, rows: NDArray, strata: NDArray, lengths: NDArray
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For each pair, the peaks that hold both (a motif with itself: two), and those expected."""
    held = np.bincount(rows * motifs + numbers, minlength=len(strata) * motifs).reshape(-1, motifs)
    edges = np.quantile(lengths, np.arange(1, LENGTH_CLASSES) / LENGTH_CLASSES)
    classes = (strata * LENGTH_CLASSES + np.searchsorted(edges, lengths))[strata >= 0]
    has = (held[strata >= 0] > 0).astype(np.float32)
    holders = np.array([np.bincount(classes, column) for column in has.T])
    both = (has.T @ has).astype(float)
    np.fill_diagonal(both, (held > 1).sum(axis=0))
    return both, holders / np.maximum(np.bincount(classes), 1) @ holders.T


def _sharing_p_value(both: float, expected: float, peaks: int) -> float:
    """A binomial tail, which is wider than that of the fixed totals, and so errs high."""
    if both <= expected:
        return 1.0
    return max(10 ** log10_binomial_tail(int(both), peaks, expected / peaks), SMALLEST_P)


def _spacings(motifs: int, numbers: NDArray[np.int64], sites: Occurrences) -> NDArray[np.int64]:
    """Peaks by motif, later motif, side, orientation and gap."""
    shape, keys = (motifs, motifs, 2, 2, GAPS), []
    for step in count(1):
        left = np.flatnonzero(sites.rows[step:] == sites.rows[:-step])
        left = left[sites.starts[left + step] - sites.ends[left] < GAPS]
        if not len(left):
            break
        left = left[sites.starts[left + step] >= sites.ends[left]]
        right = left + step
        is_opposite = sites.reverse[left] != sites.reverse[right]
        # Of a motif's own pairs on one strand, the upstream site is taken as the first.
        leads = np.where(
            numbers[left] == numbers[right], ~sites.reverse[left], numbers[left] < numbers[right]
        )
        first, second = np.where(leads, left, right), np.where(leads, right, left)
        gaps = sites.starts[right] - sites.ends[left]
        cells = (numbers[first], numbers[second], leads == sites.reverse[first], is_opposite, gaps)
        keys.append(sites.rows[left] * math.prod(shape) + np.ravel_multi_index(cells, shape))
    once_a_peak = np.unique(np.concatenate([np.zeros(0, np.int64), *keys])) % math.prod(shape)
    return np.bincount(once_a_peak, minlength=math.prod(shape)).reshape(shape)


def _best_spacing(counts: NDArray[np.int64]) -> tuple[int, str, str, int, float, float]:
    """The gap, side and orientation that stand out most, the peaks found and expected, and p."""
    padded = np.pad([counts, np.ones_like(counts)], [(0, 0)] * 3 + [(NEIGHBOURS, NEIGHBOURS)])
    near, widths = sliding_window_view(padded, 2 * NEIGHBOURS + 1, axis=3).sum(axis=4)
    excess = (counts - LEAST_FOLD * near / widths) / np.sqrt(near + 1)
    best = np.unravel_index(np.where(counts, excess, -np.inf).argmax(), counts.shape)
    found, around, width = int(counts[best]), int(near[best]), int(widths[best])
    log10_p = corrected(log10_binomial_tail(found, around, LEAST_FOLD / width), counts.size)
    expected = round((around - found) / (width - 1), 1)
    placing = int(best[2]), SIDES[best[0]], ORIENTATIONS[best[1]]
    return *placing, found, expected, max(10**log10_p, SMALLEST_P)
