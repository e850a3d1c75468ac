"""Logistic regression on a few features of each sequence, and on all of its short words.

So many weights learn their sequences by heart. So there are two fits, each to the half that a
sequence's own letters put it in, and no sequence is scored by a fit that saw it.
"""

from collections import deque
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.words import (
    OPPOSITE,
    WORD,
    WORDS,
    count_words,
    marks,
    number_words,
    sum_words,
)
from thicweed_core.base.sequences import Sequences

Vector = NDArray[np.float64]

FEATURE_SPREAD = 0.3  # the prior's, in nats for a standard deviation of a feature
WORD_SPREAD = 0.08  # and for each copy of a word, on each strand
KINSHIP = 0.125  # that a word's weight lends to each word one letter away, since data are few
STEPS = 16  # later ones gain nothing on unseen peaks

_LETTER = (np.eye(4) + KINSHIP) / np.linalg.norm(np.eye(4)[0] + KINSHIP)
_HALF_WORD = reduce(np.kron, [_LETTER] * (WORD // 2))


class Regression(NamedTuple):
    """In nats, by fit. Log odds are the intercept, and the weights of features and words."""

    intercepts: Vector
    features: NDArray[np.float64]
    words: NDArray[np.float64]  # by `number_words`; the usual word weighs 0
    length: float  # the words of a longer sequence count as those of one so long
    seen: NDArray[np.int64]  # the `marks` of the sequences that were fitted

    def log_odds(self, features: NDArray[np.float64], sequences: Sequences) -> Vector:
        """The mean of the fits that did not see each sequence."""
        words = number_words(sequences.codes, sequences.offsets)
        own = marks(sequences.codes, sequences.offsets)
        sums = [sum_words(words, sequences.offsets, np.append(each, 0)) for each in self.words]
        # Not a matrix product, whose rounding depends on the other rows.
        nats = self.intercepts[:, None] + (features * self.features[:, None]).sum(axis=2)
        nats += np.array(sums) * _dilutions(sequences, self.length)
        is_fair = (_halves(own) != np.arange(len(nats))[:, None]) | ~np.isin(own, self.seen)
        return np.average(nats, axis=0, weights=is_fair)


def fit_regression(
    features: NDArray[np.float64],
    sequences: Sequences,
    is_peak: NDArray,
    *,
    both_strands: bool,
    word_spread: float = WORD_SPREAD,
) -> Regression:
    """The log odds are for as many peaks as others. `features` has a row for each sequence.

    `is_peak` may be a matter of degree, from 0 to 1.
    """
    length = float(np.median(sequences.lengths[is_peak > 0]))
    seen = marks(sequences.codes, sequences.offsets)
    words, fits = number_words(sequences.codes, sequences.offsets), []
    for rows in (_halves(seen) == 0, _halves(seen) == 1):
        own = words[rows.repeat(sequences.lengths)], np.append(0, sequences.lengths[rows].cumsum())
        given = features[rows], is_peak[rows], _dilutions(sequences, length)[rows]
        fits.append(_fit(*own, *given, both_strands, word_spread))
    intercepts, weights, tables = map(np.array, zip(*fits, strict=True))
    return Regression(intercepts, weights, tables, length, np.unique(seen))


def _halves(numbers: NDArray[np.int64]) -> NDArray[np.int64]:
    return numbers >> 32 & 1  # the lowest bits of a product are those of a single base


def _fit(
    words: NDArray[np.uint16],
    offsets: NDArray[np.int64],
    features: NDArray[np.float64],
    is_peak: NDArray,
    dilutions: Vector,
    both_strands: bool,
    word_spread: float,
) -> tuple[float, Vector, Vector]:
    if is_peak.sum() in (0, len(is_peak)):
        return 0.0, np.zeros(features.shape[1]), np.zeros(WORDS)
    usual = count_words(words, offsets, dilutions)[:WORDS] + 1 / WORDS
    usual /= usual.sum()
    means, scales = features.mean(axis=0), FEATURE_SPREAD / (features.std(axis=0) + 0.1)
    design = np.column_stack([(features - means) * scales, np.full(len(features), FEATURE_SPREAD)])
    prior = np.log(is_peak.sum() / (1 - is_peak).sum())

    def shared(values: Vector) -> Vector:
        values = (_HALF_WORD @ values.reshape(len(_HALF_WORD), -1) @ _HALF_WORD).ravel()
        return word_spread * (values + values[OPPOSITE] if both_strands else np.sqrt(2) * values)

    def table(point: Vector) -> Vector:
        weights = shared(point[:WORDS])
        return weights - weights @ usual

    def loss(point: Vector) -> tuple[float, Vector]:
        sums = sum_words(words, offsets, np.append(table(point), 0))
        nats = prior + design @ point[WORDS:] + dilutions * sums
        surprise = np.maximum(nats, 0) + np.log1p(np.exp(-np.abs(nats)))
        errors = np.exp(nats - surprise) - is_peak
        counts = count_words(words, offsets, errors * dilutions)[:WORDS]
        slope = np.concatenate([shared(counts - counts.sum() * usual), errors @ design])
        return float(surprise.sum() - (nats * is_peak).sum() + point @ point / 2), slope + point

    best = _minimise(loss, np.zeros(WORDS + design.shape[1]))
    weights = best[WORDS:-1] * scales
    return float(FEATURE_SPREAD * best[-1] - weights @ means), weights, table(best)


def _dilutions(sequences: Sequences, length: float) -> Vector:
    return length / np.maximum(sequences.lengths, length)


def _minimise(loss: Callable[[Vector], tuple[float, Vector]], point: Vector) -> Vector:
    """L-BFGS, for a convex loss that returns its value and slope. SciPy's takes long to import."""
    value, slope = loss(point)
    history: deque[tuple[Vector, Vector]] = deque(maxlen=6)  # steps, and how each changed the slope
    for _ in range(STEPS):
        if np.linalg.norm(slope) < 1e-3:
            break
        step, parts = -slope, []
        for moved, change in reversed(history):
            parts.append(moved @ step / (moved @ change))
            step = step - parts[-1] * change
        if history:
            moved, change = history[-1]
            step *= moved @ change / (change @ change)
        else:
            step /= np.linalg.norm(step)
        for (moved, change), part in zip(history, reversed(parts), strict=True):
            step += (part - change @ step / (moved @ change)) * moved
        while (tried := loss(point + step))[0] > value + 1e-9:
            step /= 2
        history.append((step, tried[1] - slope))
        point, (value, slope) = point + step, tried
    return point
