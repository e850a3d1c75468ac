"""The inner loops of reading a track, and of writing its table."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel

_NEWLINE = ord("\n")


def bin_means(
    starts: NDArray[np.int64],
    ends: NDArray[np.int64],
    values: NDArray[np.float32],
    edges: NDArray[np.int64],
    gaps_are_zero: bool,
) -> NDArray[np.float32]:
    """The means of sorted intervals between the rising edges of each row; NaN where none is known.

    A stored NaN or infinite value is unknown, whatever a gap means.
    """
    # numba's own searchsorted would import SciPy, which takes as long as reading a track.
    firsts = ends.searchsorted(edges[:, 0], "right")
    return _bin_means(starts, ends, values, edges, firsts, gaps_are_zero)


@kernel
def _bin_means(
    starts: NDArray[np.int64],
    ends: NDArray[np.int64],
    values: NDArray[np.float32],
    edges: NDArray[np.int64],
    firsts: NDArray[np.int64],
    gaps_are_zero: bool,
) -> NDArray[np.float32]:
    means = np.empty((len(edges), edges.shape[1] - 1), np.float32)
    for row in range(len(edges)):
        at = firsts[row]
        for column in range(means.shape[1]):
            low, high = edges[row, column], edges[row, column + 1]
            total, covered, known = 0.0, 0, 0
            while at < len(starts) and starts[at] < high:
                bases = min(ends[at], high) - max(starts[at], low)
                covered += bases
                if np.isfinite(values[at]):
                    total, known = total + np.float64(values[at]) * bases, known + bases
                if ends[at] > high:
                    break
                at += 1
            means[row, column] = total / (known + gaps_are_zero * (high - low - covered))
    return means


@kernel
def spell(
    heads: NDArray[np.uint8], words: NDArray[np.uint8], chosen: NDArray[np.int32]
) -> NDArray[np.uint8]:
    """A line for each head, followed by its row's chosen words. Both are padded with zeros."""
    width = words.shape[1]
    text, at = np.empty(heads.size + len(heads) + chosen.size * width, np.uint8), np.uint64(0)
    for row in range(len(heads)):
        for letter in heads[row]:
            text[at] = letter
            at += np.uint64(letter != 0)
        for word in chosen[row]:
            for place in range(width):
                text[at] = letter = words[word, place]
                at += np.uint64(letter != 0)
        text[at] = _NEWLINE
        at += np.uint64(1)
    return text[:at]
