"""Score all 2L windows of a sequence against a weight matrix, 32 windows at a time.

A *site* is `2 * position + strand`: the window whose middle column, `W // 2`, lies on that
position, read forward (0) or as the reverse complement (1). N and bases off the ends score 0.

Sequences are cut once into 3-mers that do not overlap. A matrix becomes a table with a row for
each of the 125 3-mers, holding what that 3-mer adds to each site near it. The scores of 32
neighbouring sites are then a sum of about (W + 17) / 3 slices of rows.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.kernels.lanes import (
    LANES,
    add,
    at_least,
    largest,
    load,
    lowest_bit,
    maximum,
    store,
)
from thicweed_core.base.sequences import N, Sequences

FORBIDDEN = -32768
FINEST_SCALE = 128.0  # int16 steps to a nat
_SCORE_LIMIT = 14000  # so that a forbidden site always scores below any other
_POSITIONS = LANES // 2
_TAIL = np.repeat(np.array([0, FORBIDDEN], np.int16), LANES)


class Packed(NamedTuple):
    codes: NDArray[np.uint8]
    offsets: NDArray[np.int64]
    triplets: NDArray[np.uint8]
    triplet_offsets: NDArray[np.int64]
    longest: int


class Table(NamedTuple):
    rows: NDArray[np.int16]
    stride: int
    reach: int  # how far from a site's position the columns that score extend
    scale: float


def pack(sequences: Sequences) -> Packed:
    offsets = np.concatenate([[0], np.cumsum((sequences.lengths + 2) // 3)])
    triplets = np.empty(offsets[-1], np.uint8)
    packed = Packed(
        sequences.codes, sequences.offsets, triplets, offsets, int(sequences.lengths.max())
    )
    _cut_triplets(packed)
    return packed


def allowed_sites(longest: int, width: int, *, shifts: bool, both_strands: bool) -> NDArray:
    """A bonus for `scan` that only forbids. Without shifts, the window is the central one."""
    bonus = np.zeros((longest + _POSITIONS, 2), np.int16)
    if not shifts:
        bonus[:] = FORBIDDEN
        bonus[longest // 2, 0] = bonus[max(longest // 2 + width % 2 - 1, 0), 1] = 0
    if not both_strands:
        bonus[:, 1] = FORBIDDEN
    return bonus.ravel()


@kernel
def _cut_triplets(packed: Packed) -> None:
    codes, offsets, triplets, triplet_offsets, _ = packed
    for row in range(len(offsets) - 1):
        at, end = offsets[row], offsets[row + 1]
        for triplet in range(triplet_offsets[row], triplet_offsets[row + 1]):
            second = codes[at + 1] if at + 1 < end else N
            third = codes[at + 2] if at + 2 < end else N
            triplets[triplet] = 25 * codes[at] + 5 * second + third
            at += 3


@inner
def scale_for(weights: NDArray[np.float64]) -> float:
    """The finest power of two at which no window's score can overflow."""
    extreme = 0.0
    for column in range(len(weights)):
        most = 0.0
        for base in range(4):
            most = max(most, abs(weights[column, base]))
        extreme += most
    scale = FINEST_SCALE
    while extreme * scale + len(weights) > _SCORE_LIMIT:
        scale /= 2
    return scale


@kernel
def make_table(weights: NDArray[np.float64], scale: float) -> Table:
    """Tabulate a (W, 4) matrix of nats. Columns of zeros at its ends cost a scan nothing."""
    middle, reach = len(weights) // 2, 0
    for column in range(len(weights)):
        for base in range(4):
            if weights[column, base] != 0:
                reach = max(reach, abs(column - middle))
    stride = 2 * (2 * reach + 2 * _POSITIONS + 2)
    origin = reach + _POSITIONS + 1
    single = np.zeros((5, stride + 4), np.int16)
    for column in range(max(middle - reach, 0), min(middle + reach + 1, len(weights))):
        for base in range(4):
            steps = np.int16(np.floor(weights[column, base] * scale + 0.5))
            single[base, 2 * (origin - (column - middle))] = steps
            single[3 - base, 2 * (origin + (column - middle)) + 1] = steps
    rows = np.zeros(125 * stride, np.int16)
    for code in range(125):
        first, second, third = single[code // 25, 4:], single[code // 5 % 5, 2:], single[code % 5]
        row = rows[code * stride :]
        for lane in range(stride):
            row[lane] = first[lane] + second[lane] + third[lane]
    return Table(rows, stride, reach, scale)


@inner
def scan(
    packed: Packed, row: int, table: Table, bonus: NDArray[np.int16], scores: NDArray[np.int16]
) -> int:
    """Fill `scores` by site, in steps of `1 / table.scale` nats, and return the highest.

    `bonus` is added by site. It is laid out for the longest sequence, and shares its middle with
    each shorter one. Both arrays need `2 * packed.longest + LANES` entries.
    """
    length = packed.offsets[row + 1] - packed.offsets[row]
    first_triplet = packed.triplet_offsets[row]
    triplets = packed.triplet_offsets[row + 1] - first_triplet
    bonus_start = 2 * (packed.longest // 2 - length // 2)
    peaks = load(_TAIL, LANES)
    for position in range(0, length, _POSITIONS):
        first = _third(max(position - table.reach, 0))
        last = min(_third(position + _POSITIONS + table.reach + 2), triplets)
        lane = 2 * (position - 3 * first + table.reach + _POSITIONS - 1)
        sums = load(_TAIL, 0)
        for triplet in range(first_triplet + first, first_triplet + last):
            code = packed.triplets[np.uint64(triplet)]
            sums = add(sums, load(table.rows, code * table.stride + lane))
            lane -= 6
        sums = add(sums, load(bonus, bonus_start + 2 * position))
        if length - position < _POSITIONS:
            sums = add(sums, load(_TAIL, LANES - 2 * (length - position)))
        store(scores, 2 * position, sums)
        peaks = maximum(peaks, sums)
    return largest(peaks)


@inner
def _third(number: int) -> np.int64:
    """Unsigned division spares the checks for a negative number."""
    return np.int64(np.uint32(number) // np.uint32(3))


@inner
def first_site(scores: NDArray[np.int16], score: int) -> int:
    """The first site with this score, which `scan` must just have returned."""
    for site in range(0, len(scores) - LANES, LANES):
        lanes = at_least(load(scores, site), score)
        if lanes:
            return site + lowest_bit(lanes)
    return 0


@inner
def tally(packed: Packed, row: int, site: int, weight: float, counts: NDArray[np.float64]) -> None:
    """Add a site's window to (W, 5) counts of A, C, G, T and N."""
    start = packed.offsets[row]
    length = packed.offsets[row + 1] - start
    width, position = len(counts), site // 2
    middle = width // 2
    if site % 2 == 0:
        shift = position - middle
        for column in range(max(-shift, 0), min(length - shift, width)):
            code = packed.codes[np.uint64(start + shift + column)]
            counts[np.uint64(column), code] += weight
    else:
        shift = position + middle
        for column in range(max(shift - length + 1, 0), min(shift + 1, width)):
            code = packed.codes[np.uint64(start + shift - column)]
            counts[np.uint64(column), np.uint64(3 - code if code < N else N)] += weight


@kernel
def best_sites(
    packed: Packed, rows: NDArray[np.int64], table: Table, bonus: NDArray[np.int16]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Each row's best site (the first, in a tie) and its score in nats. No row may be empty."""
    scores = np.empty(2 * packed.longest + LANES, np.int16)
    sites, best = np.empty(len(rows), np.int64), np.empty(len(rows))
    for i in range(len(rows)):
        peak = scan(packed, rows[i], table, bonus, scores)
        sites[i], best[i] = first_site(scores, peak), peak / table.scale
    return sites, best


@kernel
def count_sites(
    packed: Packed, rows: NDArray[np.int64], sites: NDArray[np.int64], width: int
) -> NDArray[np.float64]:
    """The (W, 5) counts of these rows' windows."""
    counts = np.zeros((width, 5))
    for i in range(len(rows)):
        tally(packed, rows[i], sites[i], 1.0, counts)
    return counts


@kernel
def table_for(weights: NDArray[np.float64]) -> Table:
    return make_table(weights, scale_for(weights))


@kernel
def predictive_weights(counts: NDArray[np.float64], pseudocount: float) -> NDArray[np.float64]:
    """The log chance of each base given (W, 5) counts (THiCweed's Equation 2), over 1/4."""
    weights = np.empty((len(counts), 4))
    for column in range(len(counts)):
        bases = counts[column, 0] + counts[column, 1] + counts[column, 2] + counts[column, 3]
        for base in range(4):
            share = (counts[column, base] + pseudocount) / (bases + 4 * pseudocount)
            weights[column, base] = np.log(4 * share)
    return weights


@kernel
def cut_windows(
    packed: Packed, rows: NDArray[np.int64], sites: NDArray[np.int64], first: int, width: int
) -> NDArray[np.uint8]:
    """The codes from `first` bases downstream of each site on, read on its strand."""
    windows = np.full((len(rows), width), N, np.uint8)
    for i in range(len(rows)):
        codes = packed.codes[packed.offsets[rows[i]] : packed.offsets[rows[i] + 1]]
        if sites[i] % 2 == 0:
            shift = sites[i] // 2 + first
            for column in range(max(-shift, 0), min(len(codes) - shift, width)):
                windows[i, np.uint64(column)] = codes[np.uint64(shift + column)]
        else:
            shift = sites[i] // 2 - first
            for column in range(max(shift - len(codes) + 1, 0), min(shift + 1, width)):
                code = codes[np.uint64(shift - column)]
                windows[i, np.uint64(column)] = 3 - code if code < N else N
    return windows
