"""Correction for multiple tests."""

import numpy as np
from numpy.typing import NDArray

SMALLEST_P = 1e-300  # smaller p-values are given as this, never as 0


def benjamini_hochberg(p_values: NDArray[np.float64]) -> NDArray[np.float64]:
    """The q-value of each p-value. NaN stands for a test that was not made, and stays NaN."""
    made = np.argsort(p_values, kind="stable")[: np.count_nonzero(~np.isnan(p_values))]
    scaled = p_values[made] * len(made) / np.arange(1, len(made) + 1)
    q_values = np.full(len(p_values), np.nan)
    q_values[made] = np.minimum.accumulate(scaled[::-1])[::-1]
    return q_values
