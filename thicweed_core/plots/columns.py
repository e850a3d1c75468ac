"""The columns of the panel. Each draws its own heading and one cell per cluster."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.heatmap import Heatmap
from thicweed_core.annotation.tracks import Kind
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.plots.captions import LINE, draw_group_bars, write_caption
from thicweed_core.plots.heatmap import Scale, known, round_outwards
from thicweed_core.plots.logo import LABEL_WIDTH, put_window, shown_columns
from thicweed_core.plots.sheet import RULE, Box, Image, Pen, Plot, Sheet, Type
from thicweed_core.plots.style import FAINT

ALL_PEAKS = Pen("#555555", 0.6, dashed=True)

_SMALL, _SMALL_FAINT = Type(6.5), Type(6.5, FAINT)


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

    def draw(self, sheet: Sheet, left: float, bands: Sequence[Band]) -> None: ...


class LogoColumn:
    def __init__(self, clustering: Clustering) -> None:
        self.clustering, self.shown = clustering, shown_columns(clustering)
        self.logo_width = min(max(0.072 * len(self.shown), 2), 7) if clustering.clusters else 1.6
        self.width = LABEL_WIDTH + self.logo_width

    def draw(self, sheet: Sheet, left: float, bands: Sequence[Band]) -> None:
        total, logo_left = sum(len(band.rows) for band in bands), left + LABEL_WIDTH
        with_logo = [band for band in bands if band.cluster]
        height, boxes = min(0.58, bands[0].height), {}
        _heading(sheet, logo_left, self.logo_width, bands, "Motif")
        for band in bands:
            middle = band.top + band.height / 2
            write_caption(sheet, left, middle, band.cluster, len(band.rows), total)
            if band.cluster:
                box = Box(logo_left, middle - height / 2, self.logo_width, height)
                put_window(sheet, box, band.cluster, self.shown, labelled=band is with_logo[-1])
                boxes[band.cluster.number] = box
            elif not with_logo:
                centre = logo_left + self.logo_width / 2
                sheet.write(centre, middle, "none found", Type(8, FAINT), align=0.5)
        draw_group_bars(sheet, self.clustering, boxes)


@dataclass(eq=False)
class SignalColumn:
    """A heatmap under a mean profile."""

    name: str
    kind: Kind
    edges: NDArray[np.int64]
    heatmap: Heatmap
    scale: Scale

    _AXIS, _PLOT = 0.2, 1.2
    _PROFILE_SHARE = 0.42  # of a band's height
    width = _AXIS + _PLOT

    def draw(self, sheet: Sheet, left: float, bands: Sequence[Band]) -> None:
        left += self._AXIS
        span = (float(self.edges[0]), float(self.edges[-1]))
        unit, size = ("kb", 1000) if span[1] >= 1000 else ("bp", 1)
        _heading(sheet, left, self._PLOT, bands, self.name)
        self._draw_scale(sheet, Box(left, bands[0].top - 0.29, self._PLOT, 0.07))
        cells = zip(bands, self.heatmap.images, self.heatmap.profiles, strict=True)
        for band, image, profile in cells:
            upper = self._PROFILE_SHARE * band.height
            box = Box(left, band.top, self._PLOT, upper - 0.03)
            self._draw_profile(Plot(sheet, box, span, self.scale.heights), profile)
            box = Box(left, band.top + upper, self._PLOT, band.height - upper)
            self._draw_image(sheet, box, image)
            ticks = {x: _number(x / size) for x in (span[0], 0, span[1])}
            Plot(sheet, box, span, (0, 1)).x_axis(ticks if band.last else {0: ""})
        _foot(sheet, left + self._PLOT / 2, bands, f"Position from site ({unit})")

    def _draw_image(self, sheet: Sheet, box: Box, values: NDArray[np.float64]) -> None:
        sheet.images.append(Image(self.scale.paint(values), box))
        sheet.polygon(box.corners, pen=RULE)

    def _draw_profile(self, plot: Plot, profile: NDArray[np.float64]) -> None:
        middles = (self.edges[:-1] + self.edges[1:]) / 2
        plot.area(middles, profile, (self.kind.colours[-2], 0.2))
        plot.x_axis({})
        plot.y_axis({height: _number(height) for height in plot.y}, _SMALL_FAINT)
        plot.sheet.line(plot.at(middles, self.heatmap.overall), ALL_PEAKS)
        plot.sheet.line(plot.at(middles, profile), Pen(self.kind.colours[-1], 0.8))

    def _draw_scale(self, sheet: Sheet, box: Box) -> None:
        (low, high), (first, last) = self.scale.limits, self.scale.ends
        self._draw_image(sheet, box, np.linspace(low, high, 256)[None])
        y, more = box.bottom + 0.08, "+" if self.scale.clipped else ""
        sheet.write(box.left, y, f"{_number(low)} {first}".strip(), _SMALL)
        sheet.write(box.right, y, f"{last} {_number(high)}{more}".strip(), _SMALL, align=1)
        sheet.write(box.left + box.width / 2, y, "0" * (low < 0), _SMALL, align=0.5)


class TssColumn:
    """Histograms of the unsigned distance on a log scale. The end bins take all beyond them."""

    _AXIS, _PLOT = 0.27, 1.4
    _EDGES = np.linspace(1, 6, 16)
    _DECADES = ("≤10", "100", "1k", "10k", "100k", "≥1M")
    width = _AXIS + _PLOT

    def __init__(self, distances: NDArray[np.float64]) -> None:
        self.distances = np.abs(distances)

    def draw(self, sheet: Sheet, left: float, bands: Sequence[Band]) -> None:
        left += self._AXIS
        centre, steps = left + self._PLOT / 2, self._EDGES.repeat(2)[1:-1]
        _heading(sheet, left, self._PLOT, bands, "Nearest TSS")
        sheet.write(centre, bands[0].top - 0.24, "share of peaks", align=0.5)
        groups = [known([self.distances[band.rows]]) for band in bands]
        shares, overall = list(map(self._shares, groups)), self._shares(np.concatenate(groups))
        _, tallest = round_outwards(0, np.max(shares))
        for band, group, share in zip(bands, groups, shares, strict=True):
            median = f"median {_length(float(np.median(group)))}" if len(group) else "no gene"
            sheet.write(left + self._PLOT, band.top + 0.08, median, align=1)
            box = Box(left, band.top + 0.15, self._PLOT, band.height - 0.15)
            plot = Plot(sheet, box, (1, 6), (0, tallest))
            plot.area(steps, share.repeat(2), "#a394c7")
            sheet.line(plot.at(steps, overall.repeat(2)), ALL_PEAKS)
            plot.y_axis({0: "0", tallest: f"{tallest:.0%}"}, _SMALL_FAINT)
            plot.x_axis({x: text * band.last for x, text in enumerate(self._DECADES, 1)}, Type(6))
        _foot(sheet, centre, bands, "Distance from summit (bp)")

    def _shares(self, distances: NDArray[np.float64]) -> NDArray[np.float64]:
        decades = np.log10(np.maximum(distances, 1)).clip(*self._EDGES[[0, -1]])
        return np.histogram(decades, self._EDGES)[0] / max(len(distances), 1)


def _number(value: float) -> str:
    short = f"{value / 1000:g}k" if 1000 <= abs(value) < 1e6 else f"{value + 0.0:g}"
    return short.replace("-", "\N{MINUS SIGN}")


def _length(bases: float) -> str:
    for unit, size in (("Mb", 1e6), ("kb", 1e3)):
        if bases >= 0.9995 * size:
            return f"{bases / size:.{1 if bases < 9.95 * size else 0}f} {unit}"
    return f"{bases:.0f} bp"


def _heading(sheet: Sheet, left: float, width: float, bands: Sequence[Band], text: str) -> None:
    lines = textwrap.wrap(text, max(18, len(text) * 2 // 3), max_lines=2, placeholder="…")
    for index, line in enumerate(reversed(lines)):
        y = bands[0].top - 0.41 - index * LINE
        sheet.write(left + width / 2, y, line, Type(8.5, weight="bold"), align=0.5, room=width)


def _foot(sheet: Sheet, centre: float, bands: Sequence[Band], text: str) -> None:
    sheet.write(centre, bands[-1].top + bands[-1].height + 0.27, text, Type(7.5), align=0.5)
