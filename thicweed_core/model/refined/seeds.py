"""Where new motifs start: words that are too common in the sequences that no motif explains."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import BASES, COMPLEMENT, decode, encode
from thicweed_core.model.refined.kernels.words import (
    count_pairs,
    excess,
    expect_pairs,
    summits,
)
from thicweed_core.model.refined.mixture import Mixture, Rows
from thicweed_core.model.refined.tuning import (
    FEW_ROWS,
    FIDELITY,
    HEAVIEST,
    KEPT_WORDS,
    LEAST_RATIO,
    LONGEST_GAP,
    PSEUDOCOUNTS,
)

Shape = tuple[int, int]  # the length of each half of a word, and the gap between them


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


def count_words(
    rows: Rows, weights: NDArray[np.float64], by_position: NDArray[np.float64], shape: Shape
) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
    """Each word's count and expected count, in a unit in which they vary as Poisson counts do."""
    dna, (half, gap) = rows.dna, shape
    counts, places, squares = count_pairs(
        dna.packed, rows.numbers, rows.strata, weights, by_position, half, gap
    )
    unit = squares / places.sum() if squares else 1.0
    counts, expected = (
        counts / unit,
        expect_pairs(*dna.background.pair_halves(half, gap), places / unit),
    )
    if dna.settings.reverse_complements:
        opposite, is_paired = _opposites(2 * half)
        counts += is_paired * counts[opposite]
        expected += is_paired * expected[opposite]
    return counts, expected, unit


def excess_in_controls(controls: Rows, shape: Shape) -> NDArray[np.float64]:
    """How many times commoner each word is in the controls than the background expects."""
    rows = controls.every(_stride(controls, shape))
    flat = np.ones_like(rows.dna.context.exposure)
    counts, expected, _ = count_words(rows, np.ones(len(rows)), flat, shape)
    return np.maximum((counts + PSEUDOCOUNTS) / (expected + PSEUDOCOUNTS), 1)


def enriched_words(
    mixture: Mixture,
    usual_density: NDArray[np.float64],
    shape: Shape,
    in_controls: NDArray[np.float64] | float,
) -> list[Word]:
    """The words of one shape that stand out most, none a variant of a better one."""
    (half, gap), stride = shape, _stride(mixture.rows, shape)
    # Weighted so, the words of the motifs found so far are no commoner than in the background.
    unexplained = 1 / np.maximum(mixture.mixed[::stride], 1 / HEAVIEST)
    by_position = usual_density + usual_density[::-1]
    rows = mixture.rows.every(stride)
    counts, expected, unit = count_words(rows, unexplained, by_position, shape)
    expected *= in_controls
    evidence = excess(counts, expected)
    codes = summits(evidence, 2 * half, gap == 0)
    codes = codes[
        np.argsort(-evidence[codes], kind="stable")[: KEPT_WORDS // (LONGEST_GAP if gap else 1)]
    ]
    shares = (
        (counts[codes] - expected[codes]) * unit / (2 * usual_density.max() * unexplained.sum())
    )
    letters = decode((codes[:, None] >> 2 * np.arange(2 * half)[::-1] & 3).astype(np.uint8))
    texts = [letters[at : at + 2 * half] for at in range(0, len(letters), 2 * half)]
    texts = [text[:half] + "N" * gap + text[half:] for text in texts]
    beyond_chance = evidence[codes] - np.log(len(counts) * (LONGEST_GAP**1.5 if gap else 1))
    return list(map(Word, beyond_chance.tolist(), texts, shares.tolist()))


def _stride(rows: Rows, shape: Shape) -> int:
    """Spaced words come in many shapes, so a sample must do: a smaller one for common words."""
    half, gap = shape
    return 1 + len(rows) // (FEW_ROWS * 4 ** (half - 3)) if gap else 1


def shapes(width: int, *, spaced: bool) -> list[Shape]:
    gaps = range(1, LONGEST_GAP + 1) if spaced else range(0)
    pairs = [(4, gap) for gap in gaps[1::3]] + [(3, gap) for gap in gaps]
    return [(4, 0), (3, 0), *((half, gap) for half, gap in pairs if 2 * half + gap <= width)]


def resembles(word: Word, others: Iterable[str], letters: int) -> bool:
    """Whether the word shares a stretch of so many letters with another, on either strand."""
    return any(_parts(word.text, letters) & _parts(other, letters) for other in others)


def is_piece(word: Word, log_odds: NDArray[np.float64]) -> bool:
    """Whether the word scores well somewhere in the motifs that `end_to_end` has laid out."""
    letters = np.eye(5)[encode(word.text), :4].ravel()
    return bool(np.correlate(log_odds, letters)[::4].max() > np.log(LEAST_RATIO))


def end_to_end(motifs: Iterable[NDArray[np.float64]]) -> NDArray[np.float64]:
    """The log odds of all motifs on both strands, flat, with room for a word between them."""
    parts = [blank := np.zeros(4 * (8 + LONGEST_GAP))]
    for weights in motifs:
        weights = weights[weights.any(axis=1)]
        log_odds = (weights - np.log(np.exp(weights).mean(axis=1, keepdims=True))).ravel()
        parts += [log_odds, blank, log_odds[::-1], blank]
    return np.concatenate(parts)


@cache
def _parts(text: str, letters: int) -> frozenset[str]:
    """The word's stretches of this many letters, on both strands."""
    span = min(letters + text.count("N"), len(text))
    strands = (text, decode(COMPLEMENT[encode(text)[::-1]]))
    return frozenset(s[at : at + span] for s in strands for at in range(len(s) - span + 1))


@cache
def _opposites(length: int) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
    """The code of each word's reverse complement, and whether that is another word."""
    opposite = np.arange(4**length)[::-1].reshape([4] * length).T.ravel()
    return opposite, opposite != np.arange(4**length)
