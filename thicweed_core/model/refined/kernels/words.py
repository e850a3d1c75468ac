"""Count words, to find where new motifs should start."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import Packed
from thicweed_core.base.sequences import N


@kernel
def count_pairs(
    packed: Packed,
    rows: NDArray[np.int64],
    strata: NDArray[np.int64],
    weights: NDArray[np.float64],
    by_position: NDArray[np.float64],
    half: int,
    gap: int,
) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
    """Weighted counts of words made of two `half`-mers with `gap` bases between.

    A word counts once in a row, so microsatellites do not swamp the rest. Also returns the weight
    of all places by stratum, and the sum of the squared weights.
    """
    halves = 4**half
    counts, last_row = np.zeros(halves * halves), np.full(halves * halves, -1, np.int32)
    places, squares = np.zeros(LANES), 0.0
    ending = np.empty(packed.longest, np.int64)  # the half-mer that ends at each base, or -1
    for i in range(len(rows)):
        codes = packed.codes[packed.offsets[rows[i]] : packed.offsets[rows[i] + 1]]
        word, known = 0, 0
        for at in range(len(codes)):
            word = (4 * word + codes[at] % 4) & (halves - 1)
            known = known + 1 if codes[at] < N else 0
            ending[at] = word if known >= half else -1
        middle = packed.longest // 2 - len(codes) // 2 - (2 * half + gap - 1) // 2
        mass = 0.0
        for at in range(2 * half + gap - 1, len(codes)):
            left, right = ending[np.uint64(at - half - gap)], ending[np.uint64(at)]
            if left >= 0 and right >= 0:
                pair = np.uint64(left * halves + right)
                weight = weights[i] * by_position[np.uint64(middle + at)]
                mass += weight
                squares += weight * weight
                if last_row[pair] != i:
                    last_row[pair] = i
                    counts[pair] += weight
        places[strata[i]] += mass
    return counts, places, squares


@kernel
def expect_pairs(
    left: NDArray[np.float64], right: NDArray[np.float64], places: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The counts that `count_pairs` would give by chance.

    By stratum, `left` has each first half's probability, and `right` each second half's, given
    the last two bases of the first.
    """
    halves = left.shape[1]
    expected = np.zeros(halves * halves)
    for stratum in range(len(left)):
        for first in range(halves):
            weight = places[stratum] * left[stratum, first]
            row, following = expected[first * halves :], right[stratum, first % 16]
            for second in range(halves):
                row[second] += weight * following[second]
    return expected


@kernel
def excess(counts: NDArray[np.float64], expected: NDArray[np.float64]) -> NDArray[np.float64]:
    """The Poisson log likelihood ratio of each count that is well above the expected, else 0."""
    evidence = np.zeros(len(counts))
    for i in range(len(counts)):
        found, usual = counts[i] + 0.5, expected[i] + 0.5
        if found > usual and (found - usual) ** 2 > 4 * usual:
            evidence[i] = found * np.log(found / usual) - found + usual
    return evidence


@kernel
def summits(evidence: NDArray[np.float64], length: int, shifts: bool) -> NDArray[np.int64]:
    """The words with evidence that no change of a letter, nor any shift by one, would raise."""
    found, count = np.empty(len(evidence), np.int64), 0
    for word in range(len(evidence)):
        if evidence[word] == 0:
            continue
        best = 0.0
        for base in range(4):
            for place in range(length):
                best = max(best, evidence[word ^ (base << 2 * place)])
            if shifts:
                best = max(best, evidence[(word + base * len(evidence)) >> 2])
                best = max(best, evidence[(4 * word + base) & (len(evidence) - 1)])
        found[count] = word
        count += evidence[word] == best
    return found[:count]


@kernel
def count_by_column(
    windows: NDArray[np.uint8], masses: NDArray[np.float64], length: int
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Weighted counts of the words that start at each column of aligned windows, and of bases."""
    width = windows.shape[1]
    words, bases = np.zeros((width - length + 1, 4**length)), np.zeros((width, 4))
    mask = 4**length - 1
    for i in range(len(windows)):
        word, known = 0, 0
        for column in range(width):
            code = windows[i, column]
            word, known = (4 * word + code % 4) & mask, known + 1 if code < N else 0
            if known:
                bases[column, code] += masses[i]
            if known >= length:
                words[column - length + 1, word] += masses[i]
    return words, bases
