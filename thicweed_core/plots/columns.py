"""The columns of the panel. Each draws its own heading and one cell per cluster."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from thicweed_core.annotation.signal import Signal, known_mean
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.plots.logo import LABEL_WIDTH, draw_window, label_cluster, shown_columns
from thicweed_core.plots.style import FAINT, NO_DATA, place_axes, place_text

_HEATMAP_LINES = 60
_SIGNED_COLOURS = ("#5e3c99", "#ffffff", "#06632f")
ALL_PEAKS: dict[str, Any] = {"color": "#555555", "linewidth": 0.6, "linestyle": (0, (2.5, 1.5))}


@dataclass(frozen=True, eq=False)
class Band:
    """One cluster's row of the panel. Lengths are in inches, from the top."""

    cluster: Cluster | None  # None for the peaks with no motif
    rows: NDArray[np.int64]
    top: float
    height: float
    last: bool


class Column(Protocol):
    width: float

    def draw(self, figure: Figure, left: float, bands: Sequence[Band]) -> None: ...


class LogoColumn:
    def __init__(self, clustering: Clustering) -> None:
        self.shown = shown_columns(clustering)
        self.logo_width = min(max(0.072 * len(self.shown), 2), 7) if clustering.clusters else 1.6
        self.width = LABEL_WIDTH + self.logo_width

    def draw(self, figure: Figure, left: float, bands: Sequence[Band]) -> None:
        total, logo_left = sum(len(band.rows) for band in bands), left + LABEL_WIDTH
        with_logo = [band for band in bands if band.cluster]
        height = min(0.58, bands[0].height)
        _heading(figure, logo_left, self.logo_width, bands, "Motif")
        for band in bands:
            middle = band.top + band.height / 2
            label_cluster(figure, left, middle, band.cluster, len(band.rows), total)
            if band.cluster:
                axes = place_axes(figure, logo_left, middle - height / 2, self.logo_width, height)
                draw_window(axes, band.cluster, self.shown, labelled=band is with_logo[-1])
            elif not with_logo:
                centre = logo_left + self.logo_width / 2
                place_text(figure, centre, middle, "none found", ha="center", color=FAINT)


class SignalColumn:
    """A heatmap and a mean profile. Only what is drawn is kept, so tracks add little memory."""

    _AXIS, _PLOT = 0.2, 1.2
    _PROFILE_SHARE = 0.42  # of a band's height
    width = _AXIS + _PLOT

    def __init__(self, track: Track, signal: Signal, bands: Sequence[Band]) -> None:
        self.name, self.kind, self.edges = track.name, KINDS[track.kind], signal.edges
        self.images = [_lines(signal.values[band.rows]) for band in bands]
        self.profiles = [known_mean(signal.values[band.rows], axis=0) for band in bands]
        self.overall = known_mean(signal.values, axis=0)
        self.limits = self.kind.limits or _colour_limits(self.images)
        colours = _SIGNED_COLOURS if self.limits[0] < 0 and not any(self.kind.ends) else None
        scale = LinearSegmentedColormap.from_list(track.kind, colours or self.kind.colours)
        self.colours = scale.with_extremes(bad=NO_DATA)

    def draw(self, figure: Figure, left: float, bands: Sequence[Band]) -> None:
        left += self._AXIS
        _heading(figure, left, self._PLOT, bands, self.name)
        self._draw_scale(place_axes(figure, left, bands[0].top - 0.29, self._PLOT, 0.07))
        means = _known(self.profiles)
        heights = _round_outwards(means.min(initial=0), means.max(initial=0))
        for band, image, profile in zip(bands, self.images, self.profiles, strict=True):
            upper = self._PROFILE_SHARE * band.height
            curve = place_axes(figure, left, band.top, self._PLOT, upper - 0.03)
            self._draw_profile(curve, profile, heights)
            heatmap = place_axes(figure, left, band.top + upper, self._PLOT, band.height - upper)
            self._draw_heatmap(heatmap, image)
            self._mark_offsets(heatmap, labelled=band.last)
        _foot(figure, left + self._PLOT / 2, bands, f"Position from site ({self._unit[0]})")

    @property
    def _unit(self) -> tuple[str, int]:
        return ("kb", 1000) if self.edges[-1] >= 1000 else ("bp", 1)

    def _draw_heatmap(self, axes: Axes, image: NDArray[np.float64]) -> None:
        axes.imshow(
            image,
            cmap=self.colours,
            norm=Normalize(*self.limits),
            aspect="auto",
            interpolation="none",
            extent=(self.edges[0], self.edges[-1], 0, 1),
        )
        axes.set_yticks([])
        axes.spines[:].set_visible(True)

    def _draw_profile(
        self, axes: Axes, profile: NDArray[np.float64], heights: tuple[float, float]
    ) -> None:
        middles, colour = (self.edges[:-1] + self.edges[1:]) / 2, self.kind.colours[-1]
        axes.fill_between(middles, profile, color=self.kind.colours[-2], alpha=0.2, linewidth=0)
        axes.plot(middles, self.overall, **ALL_PEAKS)
        axes.plot(middles, profile, color=colour, linewidth=0.8, clip_on=False)
        axes.set(xlim=(self.edges[0], self.edges[-1]), ylim=heights, xticks=[])
        axes.set_yticks(heights, map(_number, heights), size=6.5, color=FAINT)

    def _mark_offsets(self, axes: Axes, *, labelled: bool) -> None:
        if not labelled:
            axes.set_xticks([0], [""])
            return
        offsets = [self.edges[0], 0, self.edges[-1]]
        axes.set_xticks(offsets, [_number(offset / self._unit[1]) for offset in offsets])

    def _draw_scale(self, axes: Axes) -> None:
        low, high = self.limits
        ramp = np.linspace(0, 1, 256)[None]
        axes.imshow(ramp, cmap=self.colours, aspect="auto", extent=(low, high, 0, 1))
        clipped = _known(self.images).max(initial=low) > high * 1.001
        first, last = self.kind.ends
        labels = [f"{_number(low)} {first}", f"{last} {_number(high)}{'+' if clipped else ''}"]
        axes.set_xticks(self.limits, [label.strip() for label in labels], size=6.5)
        axes.set_yticks([])
        axes.tick_params(length=0, pad=2)
        axes.spines[:].set_visible(True)
        _tuck_in(axes)


class TssColumn:
    """Histograms of the unsigned distance on a log scale. The end bins take all beyond them."""

    _AXIS, _PLOT = 0.27, 1.4
    _EDGES = np.linspace(1, 6, 16)
    width = _AXIS + _PLOT

    def __init__(self, distances: NDArray[np.float64]) -> None:
        self.distances = np.abs(distances)

    def draw(self, figure: Figure, left: float, bands: Sequence[Band]) -> None:
        left += self._AXIS
        centre = left + self._PLOT / 2
        _heading(figure, left, self._PLOT, bands, "Nearest TSS")
        place_text(figure, centre, bands[0].top - 0.24, "share of peaks", ha="center", size=7)
        groups = [_known([self.distances[band.rows]]) for band in bands]
        shares, overall = list(map(self._shares, groups)), self._shares(np.concatenate(groups))
        _, tallest = _round_outwards(0, np.max(shares))
        for band, group, share in zip(bands, groups, shares, strict=True):
            median = f"median {_length(float(np.median(group)))}" if len(group) else "no gene"
            place_text(figure, left + self._PLOT, band.top + 0.08, median, ha="right", size=7)
            axes = place_axes(figure, left, band.top + 0.15, self._PLOT, band.height - 0.15)
            axes.stairs(share, self._EDGES, fill=True, color="#a394c7", linewidth=0)
            axes.stairs(overall, self._EDGES, baseline=None, **ALL_PEAKS)
            axes.set(xlim=self._EDGES[[0, -1]], ylim=(0, tallest))
            axes.set_yticks([0, tallest], ["0", f"{tallest:.0%}"], size=6.5, color=FAINT)
            labels = ["≤10", "100", "1k", "10k", "100k", "≥1M"] if band.last else [""] * 6
            axes.set_xticks(range(1, 7), labels, size=6.5)
        _foot(figure, centre, bands, "Distance from summit (bp)")

    def _shares(self, distances: NDArray[np.float64]) -> NDArray[np.float64]:
        decades = np.log10(np.maximum(distances, 1)).clip(*self._EDGES[[0, -1]])
        return np.histogram(decades, self._EDGES)[0] / max(len(distances), 1)


def _lines(values: NDArray[np.float32]) -> NDArray[np.float64]:
    """Average neighbouring rows down to what can be printed, so that every peak counts."""
    count = min(len(values), _HEATMAP_LINES)
    edges = np.linspace(0, len(values), count + 1).round().astype(int)
    return np.array([known_mean(part, axis=0) for part in np.split(values, edges[1:-1])])


def _known(arrays: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]:
    values = np.concatenate([array.ravel() for array in arrays])
    return values[~np.isnan(values)]


def _colour_limits(images: Sequence[NDArray[np.float64]]) -> tuple[float, float]:
    """From 0 to the 98th percentile of what is drawn; symmetric if the track is signed."""
    values = _known(images)
    sizes = np.abs(values[values != 0])
    _, high = _round_outwards(0, float(np.percentile(sizes, 98)) if len(sizes) else 0)
    return (-high if values.min(initial=0) < -0.05 * high else 0), high


def _round_outwards(low: float, high: float) -> tuple[float, float]:
    if low == high:
        return 0, 1
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high)
    return float(ticks[0]), float(ticks[-1])


def _number(value: float) -> str:
    short = f"{value / 1000:g}k" if 1000 <= abs(value) < 1e6 else f"{value + 0.0:g}"
    return short.replace("-", "\N{MINUS SIGN}")


def _length(bases: float) -> str:
    for unit, size in (("Mb", 1e6), ("kb", 1e3)):
        if bases >= 0.9995 * size:
            return f"{bases / size:.{1 if bases < 9.95 * size else 0}f} {unit}"
    return f"{bases:.0f} bp"


def _tuck_in(axes: Axes) -> None:
    """Keep the outer tick labels within the axes' width, clear of the neighbours'."""
    labels = axes.get_xticklabels()
    labels[0].set_horizontalalignment("left")
    labels[-1].set_horizontalalignment("right")


def _heading(figure: Figure, left: float, width: float, bands: Sequence[Band], text: str) -> None:
    lines = textwrap.fill(text, max(18, len(text) * 2 // 3), max_lines=2, placeholder="…")
    options = {"ha": "center", "va": "bottom", "weight": "bold", "size": 8.5}
    place_text(figure, left + width / 2, bands[0].top - 0.34, lines, room=width, **options)


def _foot(figure: Figure, centre: float, bands: Sequence[Band], text: str) -> None:
    place_text(figure, centre, bands[-1].top + bands[-1].height + 0.27, text, ha="center", size=7.5)
