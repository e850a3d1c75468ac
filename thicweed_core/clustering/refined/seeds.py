"""Where new motifs start: words that are too common in the sequences that no motif explains."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.refined.background import Background
from thicweed_core.clustering.refined.mixture import Mixture
from thicweed_core.kernels.words import count_pairs
from thicweed_core.sequences import BASES

FIDELITY = 0.7  # how likely a seed makes each of its letters
LONGEST_GAP = 14
SEEDS = {"long": 4, "short": 4, "spaced": 3}  # for each round
SPACED_ROWS = 3000
WORDS_PER_SHAPE = 40

_COMPLEMENT = str.maketrans("ACGT", "TGCA")


class Word(NamedTuple):
    evidence: float
    text: str  # with N in the gap
    share: float  # of the sequences, judged by its excess

    def weights(self, width: int) -> NDArray[np.float64]:
        weights = np.zeros((width, 4))
        for column, letter in enumerate(self.text[:width], max(width - len(self.text), 0) // 2):
            if letter != "N":
                weights[column] = np.log(4 * (1 - FIDELITY) / 3)
                weights[column, BASES.index(letter)] = np.log(4 * FIDELITY)
        return weights


def enriched_words(
    mixture: Mixture,
    guide: NDArray[np.float64],
    shape: tuple[int, int],
    rng: np.random.Generator,
) -> list[Word]:
    """The words of one shape that stand out most, none a variant of a better one."""
    half, gap = shape
    peaks, rows = mixture.rows.peaks, mixture.rows
    stride = 1 + len(rows) // SPACED_ROWS if gap else 1
    chosen = np.arange(rng.integers(stride), len(rows), stride)
    unexplained = 1 / (1 + mixture.mixed[chosen])
    counts, places, squares = count_pairs(
        peaks.packed,
        rows.numbers[chosen],
        rows.strata[chosen],
        unexplained,
        guide + guide[::-1],
        half,
        gap,
    )
    if squares == 0:
        return []
    expected = _expected(peaks.background, places, half, gap)
    opposite = _opposites(2 * half)
    if peaks.settings.reverse_complements:
        paired = opposite != np.arange(len(counts))
        counts, expected = (
            counts + paired * counts[opposite],
            expected + paired * expected[opposite],
        )
    unit = squares / places.sum()
    counts, expected = counts / unit + 1, expected / unit + 1
    evidence = np.where(
        counts > expected, counts * np.log(counts / expected) - counts + expected, 0
    )
    share = unit * (counts - expected) / guide.max() / 2 / max(unexplained.sum(), 1)
    words = []
    for code in _summits(evidence, 2 * half, shifts=gap == 0):
        text = np.base_repr(code, 4).zfill(2 * half).translate(str.maketrans("0123", BASES))
        text = text[:half] + "N" * gap + text[half:]
        words.append(Word(evidence[code] - 2 * half * np.log(4), text, share[code]))
    return words


def shapes(width: int) -> list[tuple[int, int]]:
    """The shapes of word to count: the length of each of its two halves, and the gap between."""
    return [(4, 0), (3, 0), *((3, gap) for gap in range(1, min(LONGEST_GAP, width - 6) + 1))]


def pick(words: list[Word], tried: list[str]) -> list[Word]:
    """The best words of each sort that resemble no word tried before, nor each other."""
    seen = set().union(*map(_parts, tried))
    wanted, picked = dict(SEEDS), []
    for word in sorted(words, reverse=True):
        sort = "spaced" if "N" in word.text else "long" if len(word.text) == 8 else "short"
        if wanted[sort] and seen.isdisjoint(_parts(word.text)):
            wanted[sort] -= 1
            picked.append(word)
            seen |= _parts(word.text)
    return picked


@cache
def _parts(text: str) -> frozenset[str]:
    """The word's 6-mers, or its halves of a spaced one, on both strands."""
    span = 6 + text.count("N")
    strands = (text, text.translate(_COMPLEMENT)[::-1])
    return frozenset(s[at : at + span] for s in strands for at in range(len(s) - span + 1))


def _summits(evidence: NDArray[np.float64], length: int, *, shifts: bool) -> list[int]:
    """The best words that no change of one letter, and no shift by one, would improve."""
    best = np.argpartition(-evidence, 500)[:500]
    best = best[np.lexsort((best, -evidence[best]))][:, None]
    neighbours = [best ^ (np.arange(1, 4) << 2 * place) for place in range(length)]
    if shifts:
        neighbours.append(best // 4 + np.arange(4) * 4 ** (length - 1))
        neighbours.append(best * 4 % 4**length + np.arange(4))
    highest = evidence[best[:, 0]] >= np.maximum(evidence[np.hstack(neighbours)].max(axis=1), 1e-9)
    return best[highest, 0][:WORDS_PER_SHAPE].tolist()


@cache
def _opposites(length: int) -> NDArray[np.int64]:
    """The code of each word's reverse complement."""
    return np.arange(4**length)[::-1].reshape([4] * length).T.ravel()


def _expected(background: Background, places: NDArray, half: int, gap: int) -> NDArray[np.float64]:
    left, right = background.halves[half]
    right = np.linalg.matrix_power(background.moves, gap) @ right
    weighted = left * places[: len(left), None]
    by_last_2mer = weighted.reshape(len(left), -1, 16).transpose(2, 1, 0)
    return np.einsum("bas,sbc->abc", by_last_2mer, right).ravel()
