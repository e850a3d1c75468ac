"""Log-likelihood ratios of whole windows: a motif against a third-order Markov background.

Scores are whole numbers, `STEPS` to a nat. A row with n places for the window has 2n scores: by
start on the given strand, then by start for the reverse complement.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import Packed, Table, scan
from thicweed_core.base.sequences import N

STEPS = 1024
NO_SITE = -500 * STEPS  # any score below this is of a window with an N, or of none
_N_COST = 1500 * STEPS  # times the widest window, still an int32


class Terms(NamedTuple):
    """Scores for joint bases at up to three columns, beyond what each column gives alone."""

    columns: NDArray[np.int64]  # (T, 3); a pair names its last column twice
    values: NDArray[np.int32]  # (T, 64), by 16 * first base + 4 * second + third
    floor: int  # only windows that score above this without the terms get them


class Scratch(NamedTuple):
    raw: NDArray[np.int16]
    zeros: NDArray[np.int16]
    scores: NDArray[np.int32]


@kernel
def make_scratch(longest: int) -> Scratch:
    size = 2 * longest + LANES
    return Scratch(np.empty(size, np.int16), np.zeros(size, np.int16), np.zeros(size, np.int32))


@kernel
def count_4mers(
    codes: NDArray[np.uint8], offsets: NDArray[np.int64], strata: NDArray[np.int64], count: int
) -> NDArray[np.int64]:
    """Counts of shape (count, 8 ** 4), by stratum and by 4-mer in base 8, so that N fits."""
    counts = np.zeros((count, 8**4), np.int64)
    for row in range(len(offsets) - 1):
        word, own = 8**4 // 7 * N, counts[strata[row]]
        for code in codes[offsets[row] : offsets[row + 1]]:
            word = (8 * word + code) & (8**4 - 1)
            own[np.uint64(word)] += 1
    return counts


@kernel
def running_background(
    codes: NDArray[np.uint8],
    offsets: NDArray[np.int64],
    strata: NDArray[np.int64],
    chains: NDArray[np.int32],
) -> NDArray[np.int32]:
    """The running sum of each base's score in its row's chain. It wraps; differences are right."""
    running, total = np.zeros(len(codes) + 1, np.int32), 0
    for row in range(len(offsets) - 1):
        word, own = 8**4 // 7 * N, chains[strata[row]]
        bases, sums = codes[offsets[row] : offsets[row + 1]], running[offsets[row] + 1 :]
        for at in range(len(bases)):
            word = (8 * word + bases[at]) & (8**4 - 1)
            total += own[np.uint64(word)] if bases[at] < N else _N_COST
            sums[at] = total
    return running


@inner
def score_row(
    packed: Packed,
    background: NDArray[np.int32],
    row: int,
    table: Table,
    width: int,
    terms: Terms,
    scratch: Scratch,
) -> int:
    """Fill `scratch.scores`, and return the number of places."""
    first = packed.offsets[row]
    places = packed.offsets[row + 1] - first - width + 1
    if places < 1:
        return 0
    scan(packed, row, table, scratch.zeros, scratch.raw)
    factor, scores = np.int32(STEPS / table.scale), scratch.scores
    before, after = background[first:], background[first + width :]
    given, opposite = scratch.raw[2 * (width // 2) :], scratch.raw[2 * ((width - 1) // 2) :]
    reversed_scores = scores[places:]
    for start in range(places):
        usual = np.int32(after[start] - before[start])
        scores[start] = np.int32(given[np.uint64(2 * start)] * factor) - usual
        reversed_scores[start] = np.int32(opposite[np.uint64(2 * start + 1)] * factor) - usual
    for block in range(0, 2 * places if len(terms.values) else 0, LANES):
        if highest(scores[block:], LANES) > terms.floor:
            for place in range(block, min(block + LANES, 2 * places)):
                if scores[np.uint64(place)] > terms.floor:
                    reverse = place >= places
                    window = packed.codes[first + place - places * reverse :]
                    scores[np.uint64(place)] += _joint_score(window, width, reverse, terms)
    return places


@inner
def _joint_score(window: NDArray[np.uint8], width: int, reverse: bool, terms: Terms) -> int:
    total = 0
    for term in range(len(terms.values)):
        word = 0
        for part in range(3):
            column = terms.columns[term, part]
            word = 4 * word + (window[np.uint64(width - 1 - column if reverse else column)] & 3)
        total += terms.values[term, np.uint64(63 - word if reverse else word)]
    return total


@inner
def highest(scores: NDArray[np.int32], count: int) -> int:
    peak = np.int32(NO_SITE)
    for place in range(count):
        peak = max(peak, scores[place])
    return int(peak)


@inner
def first_place(scores: NDArray[np.int32], count: int, score: int) -> int:
    first, wanted = np.int32(count), np.int32(score)
    for place in range(count):  # with no early exit, this vectorises
        first = min(first, np.int32(place if scores[place] == wanted else count))
    return int(first)


@kernel
def call_sites(
    packed: Packed,
    background: NDArray[np.int32],
    table: Table,
    width: int,
    terms: Terms,
    threshold: int,
    most: int,
) -> NDArray[np.int32]:
    """Each row's sites above a threshold, best first, that do not overlap; `most` to a row.

    Returns one line for each: the row, the start, whether it is reversed, and the score.
    """
    scratch = make_scratch(packed.longest)
    scores, rows = scratch.scores, len(packed.offsets) - 1
    sites, count = np.empty((min(rows * most, len(packed.codes) // width), 4), np.int32), 0
    for row in range(rows):
        places = score_row(packed, background, row, table, width, terms, scratch)
        for _ in range(most):
            peak = highest(scores, 2 * places)
            if peak <= threshold:
                break
            reverse, start = divmod(first_place(scores, 2 * places, peak), places)
            sites[count, 0], sites[count, 1] = row, start
            sites[count, 2], sites[count, 3] = reverse, peak
            count += 1
            for near in range(max(start - width + 1, 0), min(start + width, places)):
                scores[near] = scores[places + near] = NO_SITE
    return sites[:count]
