"""Pairs of motifs that share peaks, or keep a spacing, more often than chance allows."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import (
    SIGNIFICANCE,
    SMALLEST_P,
    benjamini_hochberg,
    log10_binomial_tail,
)
from thicweed_core.model.result import Cluster, Clustering, Pair, Sites
from thicweed_core.model.spacings import histograms, spacings_in

LENGTH_CLASSES = 8
_HALVINGS = 30  # of a range of peaks, which leaves less than one
_NO_SPACING = (0, "either", "either", 0, math.nan, math.nan, "")  # too few sites are neighbours


def with_pairs(found: Clustering, strata: NDArray[np.int64]) -> Clustering:
    """The clustering with the pairs that stand out, the surest first, and their spacings.

    Peaks are compared within their `strata` of composition and their class of length, and one in
    stratum -1 is left out. Empty peaks make no pair: see `_bound_peaks`.
    """
    motifs, sites = [each for each in found.motifs if each.kind == "motif"], found.occurrences
    if not motifs or sites is None:
        return found
    ids, lengths = [motif.motif.id for motif in motifs], found.sequences.lengths
    sites = sites.subset((strata[sites.rows] >= 0) & (sites.motifs <= len(motifs)))
    both, expected = _sharing(motifs, sites, strata, lengths)
    counted = {each[:2]: each for each in histograms(sites, lengths)}
    spacings = {pair: spacings_in(each, 2 * len(counted)) for pair, each in counted.items()}
    np.fill_diagonal(expected, math.nan)
    cells = list(combinations_with_replacement(range(len(motifs)), 2))
    p_values = [_sharing_p_value(both[each], expected[each], len(strata)) for each in cells]
    pairs = []
    for (i, j), q_value in zip(cells, benjamini_hochberg(np.array(p_values)).tolist(), strict=True):
        best = [(s.gap, *s[-5:], s.kind) for s in spacings.get((ids[i], ids[j]), [])]
        shared = int(both[i, j]), round(expected[i, j].item(), 1), q_value
        pairs.append(Pair._make((ids[i], ids[j], *shared, *[*best, _NO_SPACING][0])))
    pairs = sorted((p for p in pairs if p.least_q <= SIGNIFICANCE), key=lambda p: p.least_q)
    spaced = [each[:2] for each in pairs if each.spacing_q_value <= SIGNIFICANCE]
    spaced.sort(key=lambda pair: spacings[pair][0].q_value)
    grammar = found.grammar._replace(
        spacings=[each for pair in spaced for each in spacings[pair]],
        gaps=[bar for pair in spaced for bar in counted[pair].bars()],
    )
    return replace(found, pairs=pairs, grammar=grammar)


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
    if not both > expected:
        return math.nan if math.isnan(expected) else 1.0
    return max(10 ** log10_binomial_tail(int(both), peaks, expected / peaks), SMALLEST_P)
