"""The columns of the panel. Each draws its own heading and one cell per cluster."""

import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.heatmap import Heatmap
from thicweed_core.annotation.tracks import Kind
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.views.plots.captions import CAPTION_WIDTH, LINE, draw_group_bars, write_caption
from thicweed_core.views.plots.heatmap import Scale, known, round_outwards
from thicweed_core.views.plots.logo import LABEL_WIDTH, put_window
from thicweed_core.views.plots.sheet import PLAIN, RULE, Box, Image, Pen, Plot, Sheet, Type
from thicweed_core.views.plots.style import FAINT

ALL_PEAKS = Pen("#555555", 0.6, dashed=True)

_OVERHANG = 0.2  # inches by which a heading may be wider than its plot
_FAINT, _HEADING, _FOOT = Type(7, FAINT), Type(8.5, weight="bold"), Type(7.5)


@dataclass(frozen=True, eq=False)
class Band:
    """One cluster's row of the panel. Lengths are in inches, from the top."""

    cluster: Cluster | None  # None for the peaks with no motif
    rows: NDArray[np.int64]
    top: float
    height: float
    last: bool


class Column(Protocol):
    """Widths are in inches: the usual one, and the least at which its type still fits."""

    width: float
    least: float

    def draw(self, sheet: Sheet, place: Box, bands: Sequence[Band]) -> None:
        """`place` is that of the heading, whose last line is at its top."""


class LogoColumn:
    """The `shown` columns of each window, and with `captions` the cluster's words to their left."""

    def __init__(self, clustering: Clustering, shown: range, *, captions: bool) -> None:
        self.clustering, self.shown, self.captions = clustering, shown, captions
        self.label = LABEL_WIDTH - CAPTION_WIDTH * (not captions)
        self.width = self.label + (
            min(max(0.072 * len(shown), 2), 7) if clustering.clusters else 1.6
        )
        self.least = self.label + min(max(0.045 * len(shown), 1.3), 2.2)

    def draw(self, sheet: Sheet, place: Box, bands: Sequence[Band]) -> None:
        inner = _right_of(place, self.label)
        with_logo = [band for band in bands if band.cluster]
        height, boxes = min(0.58, bands[0].height), {}
        _heading(sheet, inner, "Motif")
        for band in bands:
            middle = band.top + band.height / 2
            if self.captions:
                write_caption(sheet, place.left, middle, self.clustering, band.cluster)
            if band.cluster:
                box = Box(inner.left, middle - height / 2, inner.width, height)
                put_window(sheet, box, band.cluster, self.shown, labelled=band is with_logo[-1])
                boxes[band.cluster.number] = box
            elif not self.clustering.clusters:
                sheet.write(inner.middle, middle, "none found", Type(8, FAINT), align=0.5)
        if self.captions:
            draw_group_bars(sheet, self.clustering, boxes)


@dataclass(eq=False)
class SignalColumn:
    """A heatmap under a mean profile."""

    name: str
    kind: Kind
    edges: NDArray[np.int64]
    heatmap: Heatmap
    scale: Scale

    _AXIS = 0.2
    _PROFILE_SHARE = 0.42  # of a band's height
    width, least = _AXIS + 1.2, _AXIS + 0.62

    def draw(self, sheet: Sheet, place: Box, bands: Sequence[Band]) -> None:
        left, top, width, _ = inner = _right_of(place, self._AXIS)
        span = (float(self.edges[0]), float(self.edges[-1]))
        unit, size = ("kb", 1000) if span[1] >= 1000 else ("bp", 1)
        _heading(sheet, inner, self.name)
        self._draw_scale(sheet, Box(left, top + 0.12, width, 0.07))
        cells = zip(bands, self.heatmap.images, self.heatmap.profiles, strict=True)
        for band, image, profile in cells:
            upper = self._PROFILE_SHARE * band.height
            box = Box(left, band.top, width, upper - 0.03)
            self._draw_profile(Plot(sheet, box, span, self.scale.heights), profile)
            box = Box(left, band.top + upper, width, band.height - upper)
            self._draw_image(sheet, box, image)
            ticks = {x: _number(x / size) for x in (span[0], 0, span[1])}
            Plot(sheet, box, span, (0, 1)).x_axis(ticks if band.last else {0: ""})
        _foot(sheet, inner, bands, f"Position from site ({unit})", f"{unit} from site")

    def _draw_image(self, sheet: Sheet, box: Box, values: NDArray[np.float64]) -> None:
        sheet.images.append(Image(self.scale.paint(values), box))
        sheet.polygon(box.corners, pen=RULE)

    def _draw_profile(self, plot: Plot, profile: NDArray[np.float64]) -> None:
        middles = (self.edges[:-1] + self.edges[1:]) / 2
        plot.area(middles, profile, (self.kind.colours[-2], 0.2))
        plot.x_axis({})
        plot.y_axis({height: _number(height) for height in plot.y}, _FAINT)
        plot.sheet.line(plot.at(middles, self.heatmap.overall), ALL_PEAKS)
        plot.sheet.line(plot.at(middles, profile), Pen(self.kind.colours[-1], 0.8))

    def _draw_scale(self, sheet: Sheet, box: Box) -> None:
        (low, high), (first, last) = self.scale.limits, self.scale.ends
        self._draw_image(sheet, box, np.linspace(low, high, 256)[None])
        y, more = box.bottom + 0.08, "+" if self.scale.clipped else ""
        ends = f"{_number(low)} {first}".strip(), f"{last} {_number(high)}{more}".strip()
        if PLAIN.width(" ".join(ends)) > box.width:
            ends = _number(low), _number(high) + more
        sheet.write(box.left, y, ends[0])
        sheet.write(box.right, y, ends[1], align=1)
        sheet.write(box.middle, y, "0" * (low < 0), align=0.5)


class TssColumn:
    """Histograms of the unsigned distance on a log scale. The end bins take all beyond them."""

    _AXIS = 0.27
    _EDGES = np.linspace(1, 6, 16)
    _DECADES = ("≤10", "100", "1k", "10k", "100k", "≥1M")
    width, least = _AXIS + 1.6, _AXIS + 0.85

    def __init__(self, distances: NDArray[np.float64]) -> None:
        self.distances = np.abs(distances)

    def draw(self, sheet: Sheet, place: Box, bands: Sequence[Band]) -> None:
        inner, steps = _right_of(place, self._AXIS), self._EDGES.repeat(2)[1:-1]
        _heading(sheet, inner, "Nearest TSS")
        sheet.write(inner.middle, inner.top + 0.17, "share of peaks", align=0.5)
        groups = [known([self.distances[band.rows]]) for band in bands]
        shares, overall = list(map(self._shares, groups)), self._shares(known([self.distances]))
        _, tallest = round_outwards(0, np.max([*shares, overall]))
        every = 1 if place.width > self.width - 0.01 else 2
        decades = {x: text * ((x - 1) % every == 0) for x, text in enumerate(self._DECADES, 1)}
        for band, group, share in zip(bands, groups, shares, strict=True):
            median = f"median {_length(float(np.median(group)))}" if len(group) else "no gene"
            sheet.write(inner.right, band.top + 0.08, median, align=1)
            box = Box(inner.left, band.top + 0.15, inner.width, band.height - 0.15)
            plot = Plot(sheet, box, (1, 6), (0, tallest))
            plot.area(steps, share.repeat(2), "#a394c7")
            sheet.line(plot.at(steps, overall.repeat(2)), ALL_PEAKS)
            plot.y_axis({0: "0", tallest: f"{tallest:.0%}"}, _FAINT)
            plot.x_axis({x: text * band.last for x, text in decades.items()})
        _foot(sheet, inner, bands, "Distance from summit (bp)", "bp from summit")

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


def _right_of(place: Box, axis: float) -> Box:
    return place._replace(left=place.left + axis, width=place.width - axis)


def _heading(sheet: Sheet, place: Box, text: str) -> None:
    room = place.width + _OVERHANG
    first, *rest = _HEADING.wrap(text, room) or [""]
    for index, line in enumerate([" ".join(rest), first] if rest else [first]):
        line = textwrap.shorten(line, 30, placeholder="…") if " " in line else line
        y = place.top - index * LINE
        sheet.write(place.middle, y, line, _HEADING, align=0.5, room=room)


def _foot(sheet: Sheet, place: Box, bands: Sequence[Band], text: str, short: str) -> None:
    text = text if _FOOT.width(text) <= place.width + 0.1 else short
    sheet.write(place.middle, bands[-1].top + bands[-1].height + 0.27, text, _FOOT, align=0.5)
