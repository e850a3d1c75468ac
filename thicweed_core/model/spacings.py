"""Fixed gaps, preferred ranges and helical periods between the sites of two motifs."""

import math
from collections.abc import Iterator
from itertools import count, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import SIGNIFICANCE, SMALLEST_P, log10_binomial_tail
from thicweed_core.model.grammar import Gap, Spacing
from thicweed_core.model.result import Sites, motif_id

Numbers = NDArray[np.int64]
Values = NDArray[np.float64]

GAPS = 80  # gaps from 0 to one less than this are tested
LEAST_FOLD = 1.5  # over the expected; real sites are never quite independent
FEWEST_PAIRS = 8
MOST_PAIRS = 15  # of two motifs in one peak; more are a tandem array, which has its own period
WIDTHS = (1, 2, 3, 5, 10, 20, 40)  # of the ranges that are tried
FIXED = 2  # a range that is no wider is a fixed gap
PERIODS = np.arange(9.8, 11.3, 0.1)  # of the helix
OTHER_PERIODS = np.append(1 / np.linspace(1 / 8, 1 / 4, 11), [14, 16, 19])
PLACINGS = (*product(("downstream", "upstream"), ("same", "opposite")), ("either", "either"))

_FIRSTS, _ENDS = np.transpose([(g, g + w) for w in WIDTHS for g in range(GAPS + 1 - w)])
_WAVES = np.exp(2j * np.pi * np.arange(GAPS)[:, None] / np.append(PERIODS, OTHER_PERIODS))
_BLUR = np.ones(11)  # over a turn of the helix, so that no period is expected
_NEAR = np.abs(np.arange(GAPS)[:, None] - np.arange(GAPS)) <= len(_BLUR) // 2
_FADING = np.linspace(1, 0, GAPS, endpoint=False)[:, None] * _WAVES  # as periods do with distance
_RIPPLES = _FADING - (_NEAR / _NEAR.sum(axis=0)) @ _FADING  # which are blind to a trend
_STEPS, _TINY = 4, 1e-6


class Histogram(NamedTuple):
    """Pairs of sites by `PLACINGS` and gap."""

    motif: str
    other: str
    counts: Numbers
    expected: Values

    def spacing(self, *shape: object, placing: np.intp, gaps: Any, q_value: float) -> Spacing:
        pairs, expected = self.counts[placing, gaps].sum(), self.expected[placing, gaps].sum()
        figures = int(pairs), round(float(expected), 1), min(max(q_value, SMALLEST_P), 1.0)
        return Spacing._make((self.motif, self.other, *shape, *PLACINGS[placing], *figures))

    def bars(self) -> Iterator[Gap]:
        counts, expected = self.counts.tolist(), self.expected.round(2).tolist()
        for i, gap in product(range(len(PLACINGS) - 1), range(GAPS)):
            yield Gap(*self[:2], *PLACINGS[i], gap, counts[i][gap], expected[i][gap])


def histograms(sites: Sites, lengths: Numbers) -> Iterator[Histogram]:
    """Of each motif with itself and each later one, unless too few of their sites are neighbours.

    The gap is the number of bases between the cores. The side is that of the later motif, on the
    strand of the first. Of a motif's own two sites on one strand, the upstream one is the first.
    """
    sites = sites.subset(np.lexsort((sites.starts, sites.rows)))
    left, right = _neighbours(sites)
    ours, theirs = sites.motifs[left], sites.motifs[right]
    leads = np.where(ours == theirs, ~sites.reverse[left], ours < theirs)
    first, second = np.where(leads, left, right), np.where(leads, right, left)
    placings = 2 * (leads == sites.reverse[first]) + (sites.reverse[left] != sites.reverse[right])
    cells = placings * GAPS + sites.starts[right] - sites.ends[left]
    middles = (sites.starts + sites.ends - lengths[sites.rows]) // 2
    widths, keys = sites.ends - sites.starts, sites.motifs[first] << 32 | sites.motifs[second]
    order = np.argsort(keys, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
        _, peaks, crowds = np.unique(sites.rows[left[own]], return_inverse=True, return_counts=True)
        if len(own := own[crowds[peaks] <= MOST_PAIRS]) >= FEWEST_PAIRS:
            one, other = first[own], second[own]
            counts = np.bincount(cells[own], minlength=4 * GAPS).reshape(4, GAPS)
            counts = np.vstack([counts, counts.sum(axis=0)])
            apart = round((widths[one] + widths[other]).mean() / 2)
            chances = _chances(middles[one], middles[other], apart)
            ids = map(motif_id, sites.motifs[[one[0], other[0]]])
            yield Histogram._make((*ids, counts, np.outer(counts.sum(axis=1), chances)))


def spacings_in(histogram: Histogram, tests: int) -> list[Spacing]:
    """Those that stand out among so many tests (Bonferroni), the surest first, or else the best."""
    baseline = histogram.expected.copy()
    found = [_best_range(histogram, baseline, tests)]
    while found[-1].q_value <= SIGNIFICANCE:
        found.append(_best_range(histogram, baseline, tests))
    found = sorted([*found, _best_period(histogram, tests)], key=lambda each: each.q_value)
    return [each for each in found if each.q_value <= SIGNIFICANCE] or found[:1]


def _neighbours(sites: Sites) -> tuple[Numbers, Numbers]:
    """Each two sites with a tested gap between them. `sites` are in order of place."""
    found = []
    for step in count(1):
        left = np.flatnonzero(sites.rows[step:] == sites.rows[:-step])
        gaps = sites.starts[left + step] - sites.ends[left]
        found.append(left[(gaps >= 0) & (gaps < GAPS)] + np.array([[0], [step]]))
        if not (gaps < GAPS).any():
            break
    left, right = np.hstack(found)
    return left, right


def _chances(ours: Numbers, theirs: Numbers, apart: int) -> Values:
    """Of each gap, were sites with these middles drawn from different peaks.

    Sites that would overlap, or lie too far apart, make no pair. So each motif's density is the one
    that gives its middles once those are taken out: iterative proportional fitting.
    """
    reach, lowest = apart + GAPS - 1, min(ours.min(), theirs.min())
    size = max(max(ours.max(), theirs.max()) - lowest + 1, 2 * reach + 1)
    is_pair = 1.0 * (np.abs(np.arange(-reach, reach + 1)) >= apart)
    seen = [np.convolve(np.bincount(each - lowest, None, size), _BLUR) for each in (ours, theirs)]
    other = np.ones(len(seen[0]))
    for _ in range(_STEPS):
        one = seen[0] / (np.convolve(other, is_pair, "same") + 1e-9)
        other = seen[1] / (np.convolve(one, is_pair, "same") + 1e-9)
    distances = np.correlate(np.concatenate([np.zeros(reach), one, np.zeros(reach)]), other)
    gaps = distances[-GAPS:] + distances[GAPS - 1 :: -1]
    return (gaps / gaps.sum() + 1e-4) / (1 + GAPS * 1e-4)


def _best_range(histogram: Histogram, baseline: Values, tests: int) -> Spacing:
    """Also raises the `baseline` to meet it, so that the next must stand out from that."""
    running = np.zeros((2, len(PLACINGS), GAPS + 1))
    running[:, :, 1:] = np.cumsum([histogram.counts, baseline], axis=2)
    (found, usual), totals = running[..., _ENDS] - running[..., _FIRSTS], running[0, :, -1:]
    chances = ((LEAST_FOLD * usual + _TINY) / (totals + 2 * _TINY)).clip(max=1 - _TINY)
    shares = (found + _TINY) / (totals + 2 * _TINY)
    gains = found * np.log(shares / chances)
    gains += (totals - found) * np.log((1 - shares) / (1 - chances))
    placing, at = best = np.unravel_index((gains * (shares > chances)).argmax(), found.shape)
    log10_p = log10_binomial_tail(int(found[best]), int(totals[placing, 0]), chances[best])
    gaps, is_pooled = slice(int(_FIRSTS[at]), int(_ENDS[at])), placing == len(PLACINGS) - 1
    baseline[slice(-1) if is_pooled else placing, gaps] *= found[best] / (usual[best] + _TINY)
    baseline[-1] = baseline[:-1].sum(axis=0)
    shape = "fixed" if gaps.stop - gaps.start <= FIXED else "range", gaps.start, gaps.stop - 1
    q_value = float(10**log10_p * found.size * tests)
    return histogram.spacing(*shape, math.nan, placing=placing, gaps=gaps, q_value=q_value)


def _best_period(histogram: Histogram, tests: int) -> Spacing:
    """By the power of the counts about their trend, summed over the placings.

    One fixed gap has power at every period, so the other periods set the bar.
    """
    counts = histogram.counts[:-1]
    waves = np.einsum("pg,gw->pw", counts, _RIPPLES)
    powers = np.abs(waves) ** 2 / np.einsum("pg,gw->pw", counts + _TINY, np.abs(_RIPPLES) ** 2)
    noise = np.median(powers[:, len(PERIODS) :], axis=1, keepdims=True).clip(1)
    powers = powers[:, : len(PERIODS)] / noise
    power, at = powers.sum(axis=0).max(), powers.sum(axis=0).argmax()
    placing, period = powers[:, at].argmax(), round(float(PERIODS[at]), 1)
    gap = round(np.angle(waves[placing, at]) / (2 * np.pi) % 1 * period)
    p_value = sum(math.exp(-power) * power**i / math.factorial(i) for i in range(len(counts)))
    q_value = float(p_value * math.sqrt(1 + power) * tests)  # the periods tried nearly agree
    shape, crests = ("helical", gap, GAPS - 1), (_WAVES[:, at] * waves[placing, at].conj()).real > 0
    return histogram.spacing(*shape, period, placing=placing, gaps=crests, q_value=q_value)
