"""One pass of the Hybrid Motif Sampler. Sites are numbered as in `scan`; -1 stands for none."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.kernels.scan import Packed, predictive_weights, table_for, tally
from thicweed_core.finders.kernels.odds import (
    NO_SITE,
    STEPS,
    Terms,
    first_place,
    highest,
    make_scratch,
    score_row,
)

ABSENT = -1
GREEDY = -1.0  # in place of a uniform number: take the likeliest site

_PSEUDOCOUNT = 0.5
_ONE = 2**24


class Prior(NamedTuple):
    """By start on the longest sequence, with which shorter ones share their middle."""

    scores: NDArray[np.int32]
    running: NDArray[np.float64]  # sums of the weights before each start


class SiteState(NamedTuple):
    """The arrays that a pass updates. `evidence` is the log of the mean likelihood ratio."""

    rows: NDArray[np.int64]
    sites: NDArray[np.int64]
    evidence: NDArray[np.float64]
    counts: NDArray[np.float64]  # (W, 5)


@kernel
def hybrid_pass(
    packed: Packed,
    background: NDArray[np.int32],
    prior: Prior,
    terms: Terms,
    alignment: SiteState,
    uniforms: NDArray[np.float64],
    least_evidence: float,
    batches: int,
) -> None:
    """Choose each row's site again. Rows with no more than `least_evidence` get none.

    Every `batches`-th row leaves the counts before any of them is scored, so they share a table.
    With `batches` 0, the counts stay as they are.
    """
    rows, sites, evidence, counts = alignment
    scratch, width, step = make_scratch(packed.longest), len(counts), max(batches, 1)
    scores = scratch.scores
    for batch in range(step):
        if batches:
            _tally_batch(packed, alignment, batch, step, -1.0)
        table = table_for(predictive_weights(counts, _PSEUDOCOUNT))
        for i in range(batch, len(rows), step):
            places = score_row(packed, background, rows[i], table, width, terms, scratch)
            first = (len(prior.scores) - places) // 2
            near, reversed_scores = prior.scores[first:], scores[places:]
            for start in range(places):
                scores[start] += near[start]
                reversed_scores[start] += near[start]
            peak = highest(scores, 2 * places)
            sites[i], evidence[i] = ABSENT, NO_SITE / STEPS
            if peak > NO_SITE:
                odds = 0
                for place in range(2 * places):
                    odds += _odds(peak - scores[place])
                mass = 2 * (prior.running[first + places] - prior.running[first])
                evidence[i] = peak / STEPS + np.log(odds / _ONE / mass)
                if evidence[i] > least_evidence:
                    place = _choose(scores, 2 * places, peak, uniforms[i] * odds)
                    reverse = int(place >= places)
                    sites[i] = 2 * (place - reverse * places + (width - reverse) // 2) + reverse
        if batches:
            _tally_batch(packed, alignment, batch, step, 1.0)


@inner
def _odds(gap: int) -> int:
    """`_ONE * exp(-gap / STEPS)` to 0.4%, in whole numbers, whose sums vectorise exactly."""
    halvings = np.uint32(min(np.uint32(gap), np.uint32(20 * STEPS)) * np.uint32(1477)) >> 10
    part = np.uint32(halvings & 1023)  # 1477 is 1024 / ln 2, and a parabola gives 2 ** -part
    slope = np.uint32(10996 - (np.uint32(part * 2804) >> 10))
    return int(np.uint32(np.uint32(_ONE - np.uint32(part * slope)) >> np.uint32(halvings >> 10)))


@inner
def _choose(scores: NDArray[np.int32], count: int, peak: int, target: float) -> int:
    if target < 0:
        return first_place(scores, count, peak)
    place, passed = 0, _odds(peak - scores[0])
    while passed <= target:
        place += 1
        passed += _odds(peak - scores[place])
    return place


@inner
def _tally_batch(packed: Packed, alignment: SiteState, batch: int, step: int, sign: float) -> None:
    for i in range(batch, len(alignment.rows), step):
        if alignment.sites[i] != ABSENT:
            tally(packed, alignment.rows[i], alignment.sites[i], sign, alignment.counts)
