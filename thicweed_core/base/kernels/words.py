"""Short words as numbers, so that a table can give each a weight."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.sequences import N

WORD = 6
WORDS = 4**WORD  # and the number of a word that is not whole; tables have an entry for it too
OPPOSITE = np.arange(WORDS).reshape((4,) * WORD).T.ravel()[::-1]  # each word's reverse complement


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


@kernel
def sum_words(
    words: NDArray[np.uint16], offsets: NDArray[np.int64], table: NDArray[np.float64]
) -> NDArray[np.float64]:
    """For each sequence, the sum of its words' entries."""
    sums = np.empty(len(offsets) - 1)
    for row in range(len(sums)):
        # Four sums run side by side. The compiler's own way, a vector's gather, is slower.
        own, a, b, c, d = words[offsets[row] : offsets[row + 1]], 0.0, 0.0, 0.0, 0.0
        for at in range(len(own) // 4):
            a, b = a + table[own[4 * at]], b + table[own[4 * at + 1]]
            c, d = c + table[own[4 * at + 2]], d + table[own[4 * at + 3]]
        for word in own[len(own) // 4 * 4 :]:
            a += table[word]
        sums[row] = a + b + c + d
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


@kernel
def marks(codes: NDArray[np.uint8], offsets: NDArray[np.int64]) -> NDArray[np.int64]:
    """For each sequence, the least hash of its words of 16 bases, read on either strand.

    A copy has the same mark, and most often so has one that is shifted a little.
    """
    least = np.full(len(offsets) - 1, (1 << 62) - 1)
    for row in range(len(least)):
        forward, backward, known, best = 0, 0, 0, least[row]
        for code in codes[offsets[row] : offsets[row + 1]]:
            forward = (forward << 2 | code & 3) & 0xFFFFFFFF
            backward = backward >> 2 | (3 - (code & 3)) << 30
            known = known + 1 if code < N else 0
            mixed = (min(forward, backward) + 1) * 0x1E3779B97F4A7C15 & (1 << 62) - 1
            best = min(best, mixed) if known >= 16 else best
        least[row] = best
    return least
