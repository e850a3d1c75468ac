"""Where a split starts: a word that some of a motif's aligned sites share at one column."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.refined.kernels.words import count_by_column, excess
from thicweed_core.model.refined.tuning import MOTIF_COST, STARTS, WORD


def telling_subsets(
    windows: NDArray[np.uint8], masses: NDArray[np.float64]
) -> list[tuple[NDArray[np.bool_], slice]]:
    """For the words that independent columns explain worst, which windows have them."""
    counts, bases = count_by_column(windows, masses, WORD)
    shares = (bases + 0.25) / (bases.sum(axis=1, keepdims=True) + 1)
    expected = counts.sum(axis=1, keepdims=True)
    for place in range(WORD):
        following = shares[place : place + len(counts), None, :]
        expected = (expected[:, :, None] * following).reshape(len(counts), -1)
    # Some words are common wherever they lie; only an excess over that tells of a variant.
    everywhere = (counts.sum(axis=0) - counts + 5) / (expected.sum(axis=0) - expected + 5)
    expected *= np.maximum(everywhere, 1)
    evidence = excess(counts.ravel(), expected.ravel()).reshape(counts.shape)
    subsets: list[tuple[NDArray[np.bool_], slice]] = []
    letters = np.indices([4] * WORD).reshape(WORD, -1).T
    while len(subsets) < STARTS and evidence.max() > MOTIF_COST:
        column, code = divmod(int(evidence.argmax()), 4**WORD)
        word = letters[code]
        columns = slice(column, column + WORD)
        subsets.append(((windows[:, columns] == word).all(axis=1), columns))
        for near in range(max(column - WORD + 1, 0), min(column + WORD, len(counts))):
            evidence[near, _agrees(letters, word, near - column)] = 0
    return subsets


def _agrees(letters: NDArray, word: NDArray[np.int64], shift: int) -> NDArray[np.bool_]:
    """Which words, `shift` columns on, match this one where they overlap, but for one letter."""
    overlap = np.arange(max(-shift, 0), min(WORD - shift, WORD))
    return (letters[:, overlap] != word[overlap + shift]).sum(axis=1) <= (shift == 0)
