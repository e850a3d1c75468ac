"""A quick form of `clustering.alignment.align`, for the thousands of pairs in a search."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.kernels.compile import summing_kernel


@summing_kernel
def best_cosine(
    first: NDArray[np.float64], second: NDArray[np.float64], shifts: bool, both_strands: bool
) -> float:
    """The highest cosine between two flat profiles of one width, over shifts and strands."""
    size, best = len(first), -np.inf
    moving, first_squares, second_squares = np.empty(size), 0.0, 0.0
    for at in range(size):
        first_squares += first[at] ** 2
        second_squares += second[at] ** 2
    reach = size - 4 if shifts else 0
    for strand in range(1 + both_strands):
        for at in range(size):
            moving[at] = second[size - 1 - at if strand else at]
        for shift in range(-reach, reach + 1, 4):
            left, right, overlap = first[max(shift, 0) :], moving[max(-shift, 0) :], 0.0
            for at in range(size - abs(shift)):
                overlap += left[at] * right[at]
            best = max(best, overlap)
    return best / (np.sqrt(first_squares * second_squares) + 1e-12)
