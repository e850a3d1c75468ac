"""What the panel shows of one track in one cluster: a few lines, and their mean."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_LINES = 60
_STUDENT = (2.82, 2.37, 1.96)  # t of a 95% interval, as a series in 1 / degrees of freedom


class Heatmap(NamedTuple):
    """Outliers count in `image` only."""

    image: NDArray[np.float64]
    typical_image: NDArray[np.float64]
    mean: NDArray[np.float64]
    margin: NDArray[np.float64]  # of the mean's 95% interval; NaN with under two peaks
    peaks: int  # that the mean rests on
    lowest: float


def heatmap_of(values: NDArray[np.float32], is_outlier: NDArray[np.bool_]) -> Heatmap:
    """`values` has a row for each peak, from the top down."""
    typical = np.where(is_outlier[:, None], np.nan, values)
    sums, counts = _line_totals(typical)
    with np.errstate(invalid="ignore", divide="ignore"):
        image = np.divide(*_line_totals(values)) if is_outlier.any() else sums / counts
        mean = sums.sum(axis=0) / (count := counts.sum(axis=0))
        squares = np.nansum(np.square(typical - mean), axis=0)
        margin = np.polyval(_STUDENT, 1 / (count - 1)) * np.sqrt(squares / (count * (count - 1)))
        peaks = len(values) - int(np.isnan(typical).all(axis=1).sum())
        lowest = np.fmin.reduce(typical, None, initial=0)
        return Heatmap(image, sums / counts, mean, margin, peaks, lowest)


def _line_totals(values: NDArray[np.float32]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Neighbouring rows are pooled down to what can be printed, so that every peak counts."""
    firsts = np.linspace(0, len(values), min(len(values), _LINES) + 1)[:-1].round().astype(int)
    present = ~np.isnan(values)
    sums = np.add.reduceat(np.where(present, values, 0), firsts, dtype=np.float64)
    return sums, np.add.reduceat(present, firsts, dtype=np.int64)
