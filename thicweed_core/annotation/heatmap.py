"""What the panel shows of one track: a few lines and a mean for each cluster."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_LINES = 60


class Heatmap(NamedTuple):
    """One strand of a track. Outliers count in `images` only."""

    images: list[NDArray[np.float64]]  # one for each cluster
    typical_images: list[NDArray[np.float64]]
    profiles: list[NDArray[np.float64]]
    overall: NDArray[np.float64]
    lowest: float

    def arranged(self, order: Sequence[int]) -> "Heatmap":
        """With its clusters in another order."""
        return self._replace(
            images=[self.images[i] for i in order],
            typical_images=[self.typical_images[i] for i in order],
            profiles=[self.profiles[i] for i in order],
        )


def heatmap_of(
    values: NDArray[np.float32], clusters: Sequence[NDArray[np.int64]], outliers: NDArray[np.int64]
) -> Heatmap:
    """`clusters` has the rows of each, from the top down."""
    typical = values.copy() if len(outliers) else values
    if len(outliers):
        typical[outliers] = np.nan
    sums, counts = zip(*(_line_totals(typical[rows]) for rows in clusters), strict=True)
    with np.errstate(invalid="ignore"):
        images = typical_images = list(map(np.divide, sums, counts))
        if len(outliers):
            images = [np.divide(*_line_totals(values[rows])) for rows in clusters]
        profiles = [s.sum(axis=0) / c.sum(axis=0) for s, c in zip(sums, counts, strict=True)]
        overall = np.vstack(sums).sum(axis=0) / np.vstack(counts).sum(axis=0)
    return Heatmap(
        images, typical_images, profiles, overall, np.fmin.reduce(typical, None, initial=0)
    )


def _line_totals(values: NDArray[np.float32]) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """Neighbouring rows are pooled down to what can be printed, so that every peak counts."""
    firsts = np.linspace(0, len(values), min(len(values), _LINES) + 1)[:-1].round().astype(int)
    present = ~np.isnan(values)
    sums = np.add.reduceat(np.where(present, values, 0), firsts, dtype=np.float64)
    return sums, np.add.reduceat(present, firsts, dtype=np.int32)
