"""Pairs of motifs that share peaks, or keep a spacing, more often than chance allows."""

import math
from collections.abc import Sequence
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
from thicweed_core.model.result import Cluster, Clustering, Pair, Sites

GAPS = 60  # spacings from 0 to one less than this are tested
NEIGHBOURS = 5  # spacings each side, against which one is measured
LEAST_FOLD = 2.0  # over their mean: sites that crowd about the summit give a smooth rise by chance
LENGTH_CLASSES = 8
_HALVINGS = 30  # of a range of peaks, which leaves less than one
SIDES, ORIENTATIONS = ("downstream", "upstream"), ("same", "opposite")


def find_pairs(found: Clustering, strata: NDArray[np.int64]) -> list[Pair]:
    """The pairs that stand out, the most significant first.

    Peaks are compared within their `strata` of composition and their class of length, and one in
    stratum -1 is left out. Empty peaks make no pair: see `_bound_peaks`.
    """
    motifs, sites = [each for each in found.motifs if each.kind == "motif"], found.occurrences
    if not motifs or sites is None:
        return []
    ids, lengths = [motif.motif.id for motif in motifs], found.sequences.lengths
    sites = sites.subset((strata[sites.rows] >= 0) & (sites.motifs <= len(motifs)))
    both, expected = _sharing(motifs, sites, strata, lengths)
    spacings, pairs = count_spacings(sites, range(1, len(ids) + 1)), []
    for i, j in combinations_with_replacement(range(len(motifs)), 2):
        is_one = i == j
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
    motifs: list[Cluster], sites: Sites, strata: NDArray, lengths: NDArray
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For each pair, the peaks that hold both (a motif with itself: two), and those expected."""
    cells = sites.rows * len(motifs) + sites.motifs - 1
    held = np.bincount(cells, minlength=len(strata) * len(motifs)).reshape(-1, len(motifs))
    edges = np.quantile(lengths, np.arange(1, LENGTH_CLASSES) / LENGTH_CLASSES)
    classes = (strata * LENGTH_CLASSES + np.searchsorted(edges, lengths))[strata >= 0]
    has = held[strata >= 0] > 0
    holders = np.array([np.bincount(classes, column) for column in has.T])
    both = (has.T.astype(np.float32) @ has.astype(np.float32)).astype(float)
    np.fill_diagonal(both, (held > 1).sum(axis=0))
    return both, holders / _bound_peaks(has.T, classes) @ holders.T


def _bound_peaks(has: NDArray[np.bool_], classes: NDArray[np.int64]) -> NDArray[np.float64]:
    """For each class, the number of peaks among which the motifs would be independent.

    `has` is motifs by peaks. Any share of the peaks may be empty, so the count of those with no
    site says nothing. The number N is instead the one at which independent motifs, each in n
    peaks, cover as many as they do: N (1 - prod(1 - n / N)). It is at most the class's size.
    Two motifs alone always fit some N, so only their spacing can make them a pair.
    """
    holders = np.array([np.bincount(classes, row) for row in has])
    covered = np.bincount(classes, has.any(axis=0))
    low, high = np.maximum(covered, 1), np.maximum(np.bincount(classes), 1)
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        too_few = middle * (1 - np.prod(1 - holders / middle, axis=0)) < covered
        low, high = np.where(too_few, middle, low), np.where(too_few, high, middle)
    return low


def _sharing_p_value(both: float, expected: float, peaks: int) -> float:
    """A binomial tail, which is wider than that of the fixed totals, and so errs high."""
    if both <= expected:
        return 1.0
    return max(10 ** log10_binomial_tail(int(both), peaks, expected / peaks), SMALLEST_P)


def count_spacings(sites: Sites, ids: Sequence[int], reach: int = GAPS) -> NDArray[np.int64]:
    """Peaks by motif and later motif of `ids`, then by `SIDES`, `ORIENTATIONS` and gap.

    The gap, from 0 to one less than `reach`, is the number of bases between the cores. The side is
    that of the later motif, on the strand of the first. Sites that overlap are left out.
    """
    chosen = np.flatnonzero(np.isin(sites.motifs, ids))
    chosen = chosen[np.lexsort((sites.starts[chosen], sites.rows[chosen]))]
    sites = sites.subset(chosen)
    numbers = (sites.motifs[:, None] == np.array(ids)).argmax(axis=1)
    shape, keys = (len(ids), len(ids), 2, 2, reach), []
    for step in count(1):
        left = np.flatnonzero(sites.rows[step:] == sites.rows[:-step])
        left = left[sites.starts[left + step] - sites.ends[left] < reach]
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
