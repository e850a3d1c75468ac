"""The mean of a track in bins of any place and width."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.io.tracks.intervals import Intervals


def bin_means(
    intervals: Intervals, edges: NDArray[np.int64], *, gaps_are_zero: bool
) -> NDArray[np.float64]:
    """The means between the rising edges of each row. A bin with no known base gets NaN.

    A stored NaN or infinite value is unknown, whatever a gap means.
    """
    values = np.append(np.float32(0), intervals.values)  # so that an interval precedes every edge
    starts = np.append(min(edges.min(), 0), intervals.starts)
    sizes = np.append(0, intervals.ends - intervals.starts)
    index = starts.searchsorted(edges, "right") - 1
    into = np.minimum(edges - starts.take(index), sizes.take(index))

    def count(chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
        kept = sizes * chosen
        return np.diff((kept.cumsum() - kept).take(index) + into * chosen.take(index))

    def total(heights: NDArray[np.float32]) -> NDArray[np.float64]:
        # Each bin is summed apart. In a running sum, one huge value would blur all that follow.
        areas = np.multiply(heights, sizes, dtype=np.float64)
        whole = np.add.reduceat(areas, index.ravel()).reshape(index.shape)[:, :-1]
        whole *= index[:, 1:] > index[:, :-1]
        return whole + np.diff(np.multiply(heights.take(index), into, dtype=np.float64))

    finite = np.isfinite(values)
    if not gaps_are_zero:
        bases = count(finite)
    elif finite.all():
        bases = np.diff(edges)
    else:
        bases = np.diff(edges) - count(~finite)
    values[~finite] = 0
    with np.errstate(invalid="ignore"):
        return total(values) / bases
