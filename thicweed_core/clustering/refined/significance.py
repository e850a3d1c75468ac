"""What the controls say of each cluster and each call."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import SMALLEST_P, log10_binomial_tail


def enrichment_p_value(members: float, peaks: int, in_controls: int, controls: int) -> float:
    """The chance of so many members if peaks and controls were alike. It errs on the high side."""
    members = int(members)
    log10_p = log10_binomial_tail(members, members + in_controls, peaks / (peaks + controls))
    return max(10**log10_p, SMALLEST_P)


def q_values_against(scores: NDArray, null: NDArray, expected: float) -> NDArray[np.float64]:
    """The least share of chance calls in any list of the best scores that holds each score.

    Each score of `null` stands for `expected` chance calls. One is added, so that no q is 0.
    """
    order = np.argsort(scores, kind="stable")
    ranked = scores[order]
    by_chance = expected * (len(null) + 1 - np.searchsorted(np.sort(null), ranked))
    called = len(ranked) - np.searchsorted(ranked, ranked)
    q_values = np.empty(len(scores))
    q_values[order] = np.minimum.accumulate(np.minimum(by_chance / called, 1))
    return q_values


def peak_q_values(odds: NDArray[np.float64], null: NDArray[np.float64]) -> NDArray[np.float64]:
    """Storey's q-values. Peaks below the controls' median tell how many have no motif."""
    is_low = odds <= (median := np.median(null))
    without = min(float((np.count_nonzero(is_low) + 1) / np.mean(null <= median)), len(odds))
    return q_values_against(odds, null, without / (len(null) + 1))
