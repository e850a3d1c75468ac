"""What the panel shows of one track: a few lines and a mean for each cluster, and their scales."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from thicweed_core.annotation.tracks import Kind
from thicweed_core.plots.style import NO_DATA

_LINES = 60
_NEGLIGIBLE = 0.05  # of the scale; a track that goes no further below 0 is not signed


class Heatmap(NamedTuple):
    """One strand of a track. Outliers count in `images` only."""

    images: list[NDArray[np.float64]]  # one for each cluster
    typical_images: list[NDArray[np.float64]]
    profiles: list[NDArray[np.float64]]
    overall: NDArray[np.float64]
    lowest: float


class Scale:
    """The colours and the height of the curves, which a track's strands share."""

    def __init__(self, kind: Kind, heatmaps: Sequence[Heatmap]) -> None:
        values = known([image for heatmap in heatmaps for image in heatmap.typical_images])
        sizes = np.abs(values[values != 0])
        typical, top = np.percentile(sizes, [50, 98]) if len(sizes) else (0, 0)
        high, colours, self.ends = round_outwards(0, top)[1], kind.colours, kind.ends
        self.limits = (0.0, high)
        if min(heatmap.lowest for heatmap in heatmaps) < -_NEGLIGIBLE * high:
            self.limits, self.ends = (-high, high), ("", "")
            colours = (kind.negative_colour, "#ffffff", kind.colours[-1])
        elif kind.limits and typical <= kind.limits[1]:  # else it is in other units
            self.limits = kind.limits
        self._colours = LinearSegmentedColormap.from_list("", colours, 255).with_extremes(
            bad=NO_DATA
        )
        drawn = known([image for heatmap in heatmaps for image in heatmap.images])
        self.clipped = drawn.max(initial=0) > self.limits[1] * 1.001
        means = known([profile for heatmap in heatmaps for profile in heatmap.profiles])
        self.heights = round_outwards(means.min(initial=0), means.max(initial=0))

    def paint(self, values: NDArray[np.float64]) -> NDArray[np.uint8]:
        low, high = self.limits
        return self._colours((values - low) / (high - low), bytes=True)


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


def known(arrays: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]:
    values = np.concatenate([array.ravel() for array in arrays])
    return values[~np.isnan(values)]


def round_outwards(low: float, high: float) -> tuple[float, float]:
    if low == high:
        return 0, 1
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high)
    return float(ticks[0]), float(ticks[-1])


def _line_totals(values: NDArray[np.float32]) -> tuple[NDArray[np.float64], NDArray[np.int32]]:
    """Neighbouring rows are pooled down to what can be printed, so that every peak counts."""
    firsts = np.linspace(0, len(values), min(len(values), _LINES) + 1)[:-1].round().astype(int)
    present = ~np.isnan(values)
    sums = np.add.reduceat(np.where(present, values, 0), firsts, dtype=np.float64)
    return sums, np.add.reduceat(present, firsts, dtype=np.int32)
