"""Tests of significance, their corrections, and agreement between labellings.

Very small p-values are base-10 logarithms, which do not underflow.
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

SMALLEST_P = 1e-300  # smaller p-values are given as this, never as 0
SIGNIFICANCE = 0.01  # what a corrected p-value must be below


def benjamini_hochberg(p_values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The q-value of each p-value. NaN stands for a test that was not made, and stays NaN."""
    made = np.argsort(p_values, kind="stable")[: np.count_nonzero(~np.isnan(p_values))]
    scaled = p_values[made] * len(made) / np.arange(1, len(made) + 1)
    q_values = np.full(len(p_values), np.nan)
    q_values[made] = np.minimum.accumulate(scaled[::-1])[::-1]
    return q_values


def q_values_against(scores: NDArray, null: NDArray, expected: float) -> NDArray[np.float64]:
    """For each score, the least share of chance calls in any list of the best that holds it.

    Each score of `null` stands for `expected` chance calls. One is added, so that no q is 0.
    """
    order = np.argsort(scores, kind="stable")
    ranked = scores[order]
    by_chance = expected * (len(null) + 1 - np.searchsorted(np.sort(null), ranked))
    called = len(ranked) - np.searchsorted(ranked, ranked)
    q_values = np.empty(len(scores))
    q_values[order] = np.minimum.accumulate(np.minimum(by_chance / called, 1))
    return q_values


def storey_q_values(scores: NDArray, null: NDArray) -> NDArray[np.float64]:
    """`q_values_against`, where the scores below the null's median tell how many are null."""
    is_low = scores <= (median := np.median(null))
    without = min(float((np.count_nonzero(is_low) + 1) / np.mean(null <= median)), len(scores))
    return q_values_against(scores, null, without / (len(null) + 1))


def log10_normal_tail(z: float) -> float:
    """The chance that a standard normal number is over z."""
    if z < 30:
        return math.log10(math.erfc(z / math.sqrt(2)) / 2)
    return (-z * z / 2 - math.log(z * math.sqrt(2 * math.pi))) / math.log(10)


def log10_binomial_tail(successes: int, trials: int, chance: float) -> float:
    """The chance of so many successes or more, bounded from above by a geometric series."""
    if successes <= trials * chance:
        return 0.0
    failures = trials - successes
    first = (
        math.lgamma(trials + 1)
        - math.lgamma(successes + 1)
        - math.lgamma(failures + 1)
        + successes * math.log(chance)
        + failures * math.log1p(-chance)
    )
    ratio = failures / (successes + 1) * chance / (1 - chance)
    return min((first - math.log1p(-ratio)) / math.log(10), 0.0)


def is_significant(log10_p: float) -> bool:
    return log10_p < math.log10(SIGNIFICANCE)


def corrected(log10_p: float, tests: int) -> float:
    """Bonferroni's bound for the best of several tests."""
    return min(log10_p + math.log10(tests), 0.0)


def midranks(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """From a half to the number of values less a half. Ties share their middle rank."""
    _, places, ties = np.unique(values, return_inverse=True, return_counts=True)
    return (ties.cumsum() - ties / 2)[places]


def rank_sum_test(ranks: NDArray[np.float64], inside: NDArray[np.bool_]) -> tuple[float, float]:
    """Cliff's delta and its two-sided p-value, from midranks less their mean."""
    size, excess = int(inside.sum()), float(ranks[inside].sum())
    pairs = size * (len(ranks) - size)
    variance = pairs * float(ranks.var()) / (len(ranks) - 1)
    z = max(abs(excess) - 0.5, 0) / math.sqrt(variance) if variance else 0
    return 2 * excess / pairs, max(math.erfc(z / math.sqrt(2)), SMALLEST_P)


def adjusted_rand(first: ArrayLike, second: ArrayLike) -> float:
    """The adjusted Rand index: 1 for the same partition, about 0 for unrelated ones."""
    one, other = (np.unique(labels, return_inverse=True)[1] for labels in (first, second))

    def pairs(labels: np.ndarray) -> float:
        sizes = np.bincount(labels).astype(float)
        return float((sizes * (sizes - 1)).sum() / 2)

    in_both, in_one, in_other = pairs(one * (other.max() + 1) + other), pairs(one), pairs(other)
    chance = in_one * in_other / max(len(one) * (len(one) - 1) / 2, 1)
    most = (in_one + in_other) / 2
    return (in_both - chance) / (most - chance) if most > chance else 1.0
