"""Short words as numbers, so that a table can give each a weight."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel, summing_kernel
from thicweed_core.base.sequences import N

WORD = 6
WORDS = 4**WORD  # and the number of a word that is not whole; tables have an entry for it too


@kernel
def number_words(codes: NDArray[np.uint8], offsets: NDArray[np.int64]) -> NDArray[np.uint16]:
    """For each base, the word that ends there, read as a number in base 4."""
    words = np.empty(len(codes), np.uint16)
    for row in range(len(offsets) - 1):
        word, known = 0, 0
        for at in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
            word = (4 * word + codes[at]) & (WORDS - 1) if codes[at] < N else 0
            known = known + 1 if codes[at] < N else 0
            words[at] = word if known >= WORD else WORDS
    return words


@summing_kernel
def sum_words(
    words: NDArray[np.uint16], offsets: NDArray[np.int64], table: NDArray[np.float64]
) -> NDArray[np.float64]:
    """For each sequence, the sum of its words' entries."""
    sums = np.empty(len(offsets) - 1)
    for row in range(len(sums)):
        total = 0.0
        for at in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
            total += table[words[at]]
        sums[row] = total
    return sums


@kernel
def count_words(
    words: NDArray[np.uint16], offsets: NDArray[np.int64], weights: NDArray[np.float64]
) -> NDArray[np.float64]:
    """A table of counts, in which each sequence's words count by its weight."""
    counts = np.zeros(WORDS + 1)
    for row in range(len(weights)):
        weight = weights[row]
        for at in range(np.uint64(offsets[row]), np.uint64(offsets[row + 1])):
            counts[words[at]] += weight
    return counts
