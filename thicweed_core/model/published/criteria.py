"""The paper's two tests of a split: is its gain large, and does it come back?"""

import math
from collections.abc import Sequence
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import adjusted_rand

Labels = NDArray[np.int64]

_log_gamma = np.vectorize(math.lgamma, otypes=[float])


def log_likelihood(counts: NDArray[np.float64], pseudocount: float) -> float:
    """The logarithm of Equation 1, over the 1/4 for each base that an N gets too."""
    bases = counts[:, :4].sum(axis=1)
    columns = (
        _log_gamma(counts[:, :4] + pseudocount).sum(axis=1)
        - _log_gamma(bases + 4 * pseudocount)
        + math.lgamma(4 * pseudocount)
        - 4 * math.lgamma(pseudocount)
    )
    return float((columns + bases * math.log(4)).sum())


def least_gain(sizes: Sequence[int], width: int, threshold: float, pseudocount: float) -> float:
    """L1 + T (L2 - L1), where Ln is the gain of a split that is clean in just n columns."""

    def gain(clean_columns: int) -> float:
        left, right = (np.full((width, 4), size / 4) for size in sizes)
        left[:clean_columns] *= [2, 2, 0, 0]
        right[:clean_columns] *= [0, 0, 2, 2]
        apart = log_likelihood(left, pseudocount) + log_likelihood(right, pseudocount)
        return apart - log_likelihood(left + right, pseudocount)

    return gain(1) + threshold * (gain(2) - gain(1))


def agreeing_three(trials: Sequence[Labels], min_rand: float) -> tuple[int, ...]:
    """The three trials that agree best, if three pairs of all the trials agree; else none."""
    numbers = range(len(trials))
    rands = {(a, b): adjusted_rand(trials[a], trials[b]) for a, b in combinations(numbers, 2)}
    if sum(rand > min_rand for rand in rands.values()) < 3:
        return ()
    return max(
        combinations(numbers, 3),
        key=lambda three: sum(map(rands.__getitem__, combinations(three, 2))),
    )


def consensus(trials: Sequence[Labels]) -> Labels:
    """The first trial's side for each sequence, or 2 where the trials put it on both."""
    steady = np.ones(len(trials[0]), bool)
    for trial in trials[1:]:
        same = trial == trials[0]
        steady &= same if same.mean() >= 0.5 else ~same
    return np.where(steady, trials[0], 2)
