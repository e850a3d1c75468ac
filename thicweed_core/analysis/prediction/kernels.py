"""The loops that find hits in long DNA, and that set two alleles side by side.

A *lane* is a pattern on one strand. All lanes share a frame of columns, and a hit's *origin* is
where that frame starts. Codes need a frame's width of room about every span.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.kernels.lanes import LANES, add, load, lowest_bit, unsigned
from thicweed_core.base.sequences import N

Numbers = NDArray[np.int64]

WORD = 4  # bases in one look-up
WORDS = 5**WORD  # N is a letter too
FIRST_LOOKS = 6  # at the middle of the frame, which rule out nearly every place
_BLOCK = 4096  # places whose words are numbered at once


class Sieve(NamedTuple):
    """Rules out most places for 32 lanes at once, with 8-bit losses that are rounded down."""

    losses: NDArray[np.int8]  # flat (groups of lanes, looks, WORDS, LANES), none above 0
    weights: NDArray[np.int32]  # (lanes, frame, 5) steps
    reach: Numbers  # (lanes, 2): the columns that have weights


@inner
def _steps(codes: NDArray[np.uint8], sieve: Sieve, lane: int, origin: int) -> int:
    steps = 0
    for column in range(sieve.reach[lane, 0], sieve.reach[lane, 1]):
        steps += sieve.weights[
            np.uint64(lane), np.uint64(column), codes[np.uint64(origin + column)]
        ]
    return steps


@inner
def _looked(
    left: Any, losses: NDArray, table: int, words: NDArray, at: int, first: int, looks: int
) -> Any:
    """What is left of each lane's allowance after these looks."""
    for look in range(looks):
        row = words[np.uint64(at + WORD * (first + look))]
        left = add(left, load(losses, table + (first + look) * WORDS * LANES + row))
    return left


@kernel
def sift(
    codes: NDArray[np.uint8],
    spans: Numbers,
    levels: Numbers,
    sieve: Sieve,
    least: Numbers,
    allowances: NDArray[np.int8],
    hits: Numbers,
) -> int:
    """Fill (4, room) `hits` with the span, lane, origin and steps of each, and return their number.

    A hit has a weight in its span, and reaches the span's level of (levels, lanes) `least`.
    `allowances` are the losses that this leaves room for. Hits beyond the room are only counted.
    """
    losses, weights, reach = sieve
    frame, found = weights.shape[1], 0
    first = (frame // WORD - FIRST_LOOKS) // 2
    words, alive = np.empty(_BLOCK + frame, np.uint32), np.empty(_BLOCK, np.uint32)
    for span in range(len(spans)):
        start, end, level = spans[span, 0], spans[span, 1], levels[span]
        for block in range(start - frame + 1, end, _BLOCK):
            size = min(_BLOCK, end - block)
            bases = codes[block : block + size + frame]
            for at in range(size + frame - WORD):
                word = 125 * bases[at] + 25 * bases[at + 1] + 5 * bases[at + 2] + bases[at + 3]
                words[at] = LANES * word
            for group in range(0, least.shape[1], LANES):
                allowed = load(allowances, level * least.shape[1] + group)
                table, count = group * frame // WORD * WORDS, np.uint64(0)
                for at in range(size if unsigned(allowed) else 0):
                    alive[count] = at  # with no branch, which could not be foreseen
                    left = _looked(allowed, losses, table, words, at, first, FIRST_LOOKS)
                    count += np.uint64(unsigned(left) != 0)
                for at in alive[:count]:
                    passed = unsigned(_looked(allowed, losses, table, words, at, 0, frame // WORD))
                    while passed:
                        lane, origin = group + lowest_bit(passed), block + at
                        passed &= passed - 1
                        if origin + reach[lane, 0] >= end or origin + reach[lane, 1] <= start:
                            continue
                        steps = _steps(codes, sieve, lane, origin)
                        if found < hits.shape[1]:
                            hits[0, found], hits[1, found] = span, lane
                            hits[2, found], hits[3, found] = origin, steps
                        found += steps >= least[level, lane]
    return found


@kernel
def steps_at(codes: NDArray[np.uint8], sieve: Sieve, lanes: Numbers, origins: Numbers) -> Numbers:
    steps = np.empty(len(lanes), np.int64)
    for hit in range(len(lanes)):
        steps[hit] = _steps(codes, sieve, lanes[hit], origins[hit])
    return steps


@kernel
def loss_chances(losses: Numbers, starts: NDArray, steps: NDArray, most: int) -> NDArray:
    """The chance of each sum of (columns, 4) losses up to `most`, by the last of 16 states."""
    chances, moved = np.zeros((16, most + 1)), np.empty((16, most + 1))
    for state in range(16):
        chances[state, 0] = starts[state]
    for column in losses:
        moved[:] = 0.0
        for state in range(16):
            for base in range(4):
                step = steps[state, base]
                before, after = chances[state], moved[4 * (state % 4) + base, column[base] :]
                for loss in range(len(after)):
                    after[loss] += step * before[loss]
        chances, moved = moved, chances
    return chances


@kernel
def cut_to_changes(
    codes: NDArray[np.uint8], offsets: Numbers, flank: int
) -> tuple[NDArray[np.uint8], Numbers, Numbers]:
    """Keep what differs in each pair of rows, and `flank` bases each side, with N for any missing.

    Returns the codes, each row's changed span in them, and the bases before each pair's change. An
    indel in a repeat could lie anywhere in it, so its span covers all those places.
    """
    rows, edge = len(offsets) - 1, 0
    cut = np.full(len(codes) + 2 * flank * rows, N, np.uint8)
    spans, shared = np.empty((rows, 2), np.int64), np.empty(rows // 2, np.int64)
    for pair in range(len(shared)):
        first, middle, last = offsets[2 * pair], offsets[2 * pair + 1], offsets[2 * pair + 2]
        shorter, prefix, suffix = min(middle - first, last - middle), 0, 0
        while prefix < shorter and codes[first + prefix] == codes[middle + prefix]:
            prefix += 1
        while suffix < shorter and codes[middle - 1 - suffix] == codes[last - 1 - suffix]:
            suffix += 1
        shared[pair], after = min(prefix, shorter - suffix), min(suffix, shorter - prefix)
        for row in (2 * pair, 2 * pair + 1):
            start, end = offsets[row] + shared[pair], offsets[row + 1] - after
            for at in range(max(start - flank, offsets[row]), min(end + flank, offsets[row + 1])):
                cut[edge + flank + at - start] = codes[at]
            spans[row, 0], spans[row, 1] = edge + flank, edge + flank + end - start
            edge += end - start + 2 * flank
    return cut[:edge], spans, shared
