"""POSMO's two passes: where words lie, and what surrounds the significant ones.

Sequences are lined up by their middles. A *place* is a word's start on the longest sequence.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.sequences import N
from thicweed_core.finders.kernels.lmers import read_words


@kernel
def word_profiles(
    codes: NDArray[np.uint8],
    offsets: NDArray[np.int64],
    length: int,
    index: NDArray[np.int32],
    bins: NDArray[np.int64],
    areas: NDArray[np.float64],
) -> tuple[NDArray[np.int32], NDArray[np.float64]]:
    """In row `index[word]`: its occurrences by their places' bins, and the sum of their areas."""
    longest, rows = len(bins) + length - 1, index.max() + 1
    profiles, area_sums = np.zeros((rows, bins[-1] + 1), np.int32), np.zeros(rows)
    words, counted = np.empty(longest, np.int32), np.empty(longest, np.int32)
    for row in range(len(offsets) - 1):
        bases = codes[offsets[row] : offsets[row + 1]]
        first = (longest - len(bases)) // 2
        for at in range(read_words(bases, length, words, counted)):
            if counted[at] >= 0:
                word, place = np.uint64(index[np.uint64(counted[at])]), np.uint64(first + at)
                profiles[word, np.uint64(bins[place])] += 1
                area_sums[word] += areas[place]
    return profiles, area_sums


@kernel
def segment_peaks(
    codes: NDArray[np.uint8],
    offsets: NDArray[np.int64],
    length: int,
    ranks: NDArray[np.int32],
    central: NDArray[np.bool_],
    found: NDArray[np.int64],
    outside: NDArray[np.int64],
) -> int:
    """Find the best word of each run of overlapping significant words.

    `ranks` is -1 for other words, and 0 for the best. For each central one, a row of `found` gets
    its sequence, its start, whether it is reversed, and its rank. Returns the number of those.
    The others are only counted, by rank, in `outside`.
    """
    longest, count = len(central) + length - 1, 0
    words, counted = np.empty(longest, np.int32), np.empty(longest, np.int32)
    for row in range(len(offsets) - 1):
        bases = codes[offsets[row] : offsets[row + 1]]
        starts = read_words(bases, length, words, counted)
        best, best_rank, last = -1, 0, 0
        for at in range(starts + 1):
            if best >= 0 and (at == starts or at - last >= length):
                if not central[(longest - len(bases)) // 2 + best]:
                    outside[best_rank] += 1
                elif count < len(found):
                    word = 0
                    for column in range(length):
                        word = 4 * word + bases[best + column] % N
                    found[count, 0], found[count, 1] = row, best
                    found[count, 2], found[count, 3] = word != words[best], best_rank
                    count += 1
                best = -1
            rank = ranks[np.uint64(words[at])] if at < starts and words[at] >= 0 else -1
            if rank >= 0:
                last = at
                if best < 0 or rank < best_rank:
                    best, best_rank = at, rank
    return count
