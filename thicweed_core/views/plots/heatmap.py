"""The scales of a track's heatmaps and curves."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from thicweed_core.annotation.digest import Heatmap
from thicweed_core.annotation.tracks import Kind
from thicweed_core.views.plots.style import NO_DATA

_NEGLIGIBLE = 0.05  # of the scale; a track that goes no further below 0 is not signed


class Scale:
    """The colours and the height of the curves, which a track's strands share."""

    def __init__(self, kind: Kind, heatmaps: Sequence[Heatmap], means: Sequence[NDArray]) -> None:
        """`means` are further curves that must fit."""
        values = known([heatmap.typical_image for heatmap in heatmaps])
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
        drawn = known([heatmap.image for heatmap in heatmaps])
        self.clipped = drawn.max(initial=0) > self.limits[1] * 1.001
        curves = known([*means, *(heatmap.mean for heatmap in heatmaps)])
        self.heights = round_outwards(curves.min(initial=0), curves.max(initial=0))

    def paint(self, values: NDArray[np.float64]) -> NDArray[np.uint8]:
        low, high = self.limits
        return self._colours((values - low) / (high - low), bytes=True)


def known(arrays: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]:
    values = np.concatenate([array.ravel() for array in arrays])
    return values[~np.isnan(values)]


def round_outwards(low: float, high: float) -> tuple[float, float]:
    if low == high:
        return 0, 1
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high)
    return float(ticks[0]), float(ticks[-1])
