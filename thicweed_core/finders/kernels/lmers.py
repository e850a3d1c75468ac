"""Count words on both strands, for POSMO and FCmotif.

A word is a number in base 4, first base highest. Its *canonical* form is the smaller of itself
and its reverse complement.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.sequences import N


@inner
def reverse_complement(word: int, length: int) -> int:
    other = 0
    for _ in range(length):
        other = 4 * other + 3 - (word & 3)
        word >>= 2
    return other


@kernel
def read_words(
    codes: NDArray[np.uint8], length: int, words: NDArray[np.int32], counted: NDArray[np.int32]
) -> int:
    """Put the canonical word at each start in `words`, or -1 for one with N; return how many.

    `counted` is the same but for words that also start up to `length` bases earlier, which get -1
    too. A tandem repeat then counts once, as the statistics assume independent occurrences.
    """
    forward, backward, known = 0, 0, 0
    mask, top = (1 << 2 * length) - 1, 2 * (length - 1)
    for at in range(len(codes)):
        base = codes[at] & 3
        forward, backward = (4 * forward + base) & mask, (backward >> 2) | ((3 - base) << top)
        known = known + 1 if codes[at] < N else 0
        start = np.uint64(max(at - length + 1, 0))
        words[start] = counted[start] = min(forward, backward) if known >= length else -1
    starts = max(len(codes) - length + 1, 0)
    for lag in range(1, min(length + 1, starts)):
        later, kept = words[lag:starts], counted[lag:starts]
        for at in range(len(later)):
            kept[at] |= -np.int32(later[at] == words[at])
    return starts


@kernel
def count_words(
    codes: NDArray[np.uint8], offsets: NDArray[np.int64], longest: int, length: int
) -> NDArray[np.int32]:
    """How often each canonical word occurs."""
    counts = np.zeros(1 << 2 * length, np.int32)
    words, counted = np.empty(longest, np.int32), np.empty(longest, np.int32)
    for row in range(len(offsets) - 1):
        for at in range(read_words(codes[offsets[row] : offsets[row + 1]], length, words, counted)):
            if counted[at] >= 0:
                counts[np.uint64(counted[at])] += 1
    return counts
