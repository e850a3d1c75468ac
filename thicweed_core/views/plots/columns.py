"""The columns of the panel. Each draws its own heading and one cell per cluster.

A column's type still fits at its `least` width. It is drawn from the `place` of its heading.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from thicweed_core.annotation.digest import Heatmap, Strand, TrackDigest, rows_by_cluster
from thicweed_core.annotation.signal_table import by_strand
from thicweed_core.annotation.tracks import KINDS, Kind, Track
from thicweed_core.annotation.tss import read_tss_distances
from thicweed_core.base.errors import StrPath
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.views.plots.logo import AXIS, mark_bits, put_logo, round_ticks, shown_columns
from thicweed_core.views.plots.sheet import LINE, NOTE, PLAIN, RULE, Box, Pen, Plot, Sheet, Type
from thicweed_core.views.plots.style import NO_DATA

ALL_PEAKS = Pen("#555555", 0.6, dashes=(1.5, 0.9))
FOOT = 0.3  # inches under a plot, for its labelled axis

_OVERHANG = 0.2  # inches by which a heading may be wider than its plot
_CORE_FLANK = 3  # columns of a cropped logo beside the cores
_NEGLIGIBLE = 0.05  # of a scale; a track that goes no further below 0 is not signed
_HEADING, _AXIS_NAME = Type(8.5, weight="bold"), Type(7.5)


@dataclass(frozen=True, eq=False)
class Shown:
    """One result in a panel. `tss` is the table of `save_tss_distances`."""

    clustering: Clustering
    signals: Sequence[tuple[Track, TrackDigest]] = ()
    tss: StrPath | None = None
    numbers: Sequence[int] = ()  # of the clusters to draw; by default all, with the partners
    name: str = ""  # among several results

    @property
    def prefix(self) -> str:
        return f"{self.name}: " * bool(self.name)

    @cached_property
    def clusters(self) -> list[Cluster | None]:
        """From the top down. None stands for cluster 0."""
        by_number = {cluster.number: cluster for cluster in self.clustering.clusters}
        return list(map(by_number.get, self.numbers or rows_by_cluster(self.clustering)))


class Band(NamedTuple):
    """One cluster's row of the panel. Lengths are in inches, from the top."""

    shown: Shown
    cluster: Cluster | None
    top: float
    height: float

    @property
    def number(self) -> int:
        return self.cluster.number if self.cluster else 0

    @property
    def bottom(self) -> float:
        return self.top + self.height


class LogoColumn:
    """Each window against offsets from its middle; if `cropped`, only about the cores."""

    def __init__(self, results: Sequence[Shown], *, cropped: bool) -> None:
        ends = []
        for each in results:
            shown, middle = shown_columns(each.clustering), each.clustering.width // 2
            for cluster in filter(None, each.clusters):
                about_core = cluster.core_start - _CORE_FLANK, cluster.core_end + _CORE_FLANK
                own = np.clip(about_core if cropped else (0, shown.stop), shown.start, shown.stop)
                ends += (own - middle).tolist()
        self.offsets = range(min(ends, default=0), max(ends, default=0))
        self.least = AXIS + max(0.045 * len(self.offsets), 1.3)

    def draw(self, sheet: Sheet, place: Box, bands: Sequence[Band]) -> None:
        inner, logos = _right_of(place, AXIS), [(b, b.cluster) for b in bands if b.cluster]
        for band, cluster in logos:
            box = inner._replace(top=band.top + 0.04, height=band.height - 0.04)
            start = -(cluster.motif.width // 2)
            mark_bits(plot := put_logo(sheet, box, cluster.motif, start, self.offsets))
            ticks = round_ticks(*plot.x, most=6 if box.width >= 2 else 4)
            plot.x_axis(ticks if band is logos[-1][0] else {})
        for band, _ in logos[-1:]:
            _foot(sheet, inner, band, "Position from site (bp)", "bp from site")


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
        ramp = LinearSegmentedColormap.from_list("", colours, 255)
        self._colours = ramp.with_extremes(bad=NO_DATA)
        drawn = known([heatmap.image for heatmap in heatmaps])
        self.clipped = drawn.max(initial=0) > self.limits[1] * 1.001
        curves = known([*means, *(heatmap.mean for heatmap in heatmaps)])
        self.heights = round_outwards(curves.min(initial=0), curves.max(initial=0))

    def paint(self, values: NDArray[np.float64]) -> NDArray[np.uint8]:
        low, high = self.limits
        return self._colours((values - low) / (high - low), bytes=True)


@dataclass(eq=False)
class SignalColumn:
    """Heatmaps under their mean profiles."""

    name: str
    kind: Kind
    strands: dict[Shown, Strand]  # of each result that has this track
    scale: Scale
    along_genes: bool

    _AXIS, _COUNT, _PROFILE = 0.22, 0.11, 0.34
    least = _AXIS + 0.8

    def draw(self, sheet: Sheet, place: Box, bands: Sequence[Band]) -> None:
        left, top, width, _ = inner = _right_of(place, self._AXIS)
        span = (-self.kind.span, self.kind.span)
        unit, size = ("kb", 1000) if self.kind.span >= 1000 else ("bp", 1)
        _heading(sheet, inner, self.name)
        self._draw_scale(sheet, Box(left, top + 0.12, width, 0.07))
        for band in bands:
            upper = Box(left, band.top + self._COUNT, width, self._PROFILE)
            box = Box(left, upper.bottom + 0.05, width, band.bottom - upper.bottom - 0.05)
            image, peaks = np.full((1, 1), np.nan), 0
            if strand := self.strands.get(band.shown):
                image, peaks = (own := strand.clusters[band.number]).image, own.peaks
                self._draw_profile(Plot(sheet, upper, span, self.scale.heights), strand, band)
            sheet.write(box.right, band.top + 0.04, f"n = {peaks:,}", NOTE, align=1)
            self._draw_image(sheet, box, image)
            ticks = {float(x): _number(x / size) for x in (span[0], 0, span[1])}
            Plot(sheet, box, span, (0, 1)).x_axis(ticks if band is bands[-1] else {0: ""})
        names = f"Position from site ({unit})", f"{unit} from site"
        along = f"From site, along gene ({unit})", f"{unit} along gene"
        _foot(sheet, inner, bands[-1], *(along if self.along_genes else names))

    def _draw_image(self, sheet: Sheet, box: Box, values: NDArray[np.float64]) -> None:
        sheet.paint(self.scale.paint(values), box)
        sheet.polygon(box.corners, pen=RULE)

    def _draw_profile(self, plot: Plot, strand: Strand, band: Band) -> None:
        own, colour = strand.clusters[band.number], self.kind.colours[-1]
        middles = np.linspace(*plot.x, 2 * len(own.mean) + 1)[1::2]
        low, high = np.clip([own.mean - own.margin, own.mean + own.margin], *plot.y)
        plot.area(middles, high, (colour, 0.25), low)
        plot.x_axis({})
        plot.y_axis({height: _number(height) for height in plot.y}, NOTE)
        plot.sheet.line(plot.at(middles, strand.mean), ALL_PEAKS)
        plot.sheet.line(plot.at(middles, own.mean), Pen(colour, 0.7))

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


def _signal_columns(results: Sequence[Shown], along_genes: bool) -> Iterator[SignalColumn]:
    """A column for each strand of each track. Tracks of one name and kind share their scale."""
    tracks: dict[tuple[str, str], dict[str, dict[Shown, Strand]]] = {}
    for each in results:
        for track, digest in each.signals:
            for name, strand in by_strand(track.name, digest.strands).items():
                tracks.setdefault((track.name, track.kind), {}).setdefault(name, {})[each] = strand
    for (_, kind), columns in tracks.items():
        heatmaps = [
            strand.clusters[cluster.number if cluster else 0]
            for strands in columns.values()
            for each, strand in strands.items()
            for cluster in each.clusters
        ]
        means = [strand.mean for strands in columns.values() for strand in strands.values()]
        scale = Scale(KINDS[kind], heatmaps, means)
        for name, strands in columns.items():
            yield SignalColumn(name, KINDS[kind], strands, scale, along_genes)


class TssColumn:
    """Histograms of the signed distance. The end bins take all beyond them.

    The axis reaches the power of ten that nine peaks in ten lie within. It is linear up to the root
    of that, and logarithmic beyond.
    """

    _AXIS, _BINS = 0.3, 21
    least = _AXIS + 0.9

    def __init__(self, results: Sequence[Shown]) -> None:
        self.distances = {
            each: read_tss_distances(each.tss, each.clustering.sequences.ids)
            if each.tss
            else np.full(len(each.clustering.labels), np.nan)
            for each in results
        }
        sizes = np.append(np.abs(known(list(self.distances.values()))), 0)
        self.decades = math.ceil(math.log10(max(np.quantile(sizes, 0.9, method="higher"), 1000)))
        self.edges = np.linspace(-1, 1, self._BINS + 1) * self._place(10**self.decades)

    def draw(self, sheet: Sheet, place: Box, bands: Sequence[Band]) -> None:
        inner, steps = _right_of(place, self._AXIS), self.edges.repeat(2)[1:-1]
        inner = inner._replace(width=inner.width - 0.06)  # for the last tick's label
        _heading(sheet, inner, "Nearest TSS")
        sheet.write(inner.middle, inner.top + 0.17, "share of peaks", align=0.5)
        groups = [self.distances[b.shown][b.shown.clustering.members(b.number)] for b in bands]
        shares = list(map(self._shares, groups))
        overall = {each: self._shares(distances) for each, distances in self.distances.items()}
        _, tallest = round_outwards(0, np.max([*shares, *overall.values()]))
        far, near = 10**self.decades, 10 ** (self.decades // 2 + 1)
        marked = (-far, -near, 0, near, far) if inner.width > 1.7 else (-far, 0, far)
        ticks = {float(self._place(x)): _number(x) * (x in marked) for x in (*marked, -near, near)}
        for band, group, share in zip(bands, groups, shares, strict=True):
            sizes = np.abs(known([group]))
            median = f"median {_length(float(np.median(sizes)))} off" if len(sizes) else "no gene"
            sheet.write(inner.right, band.top + 0.04, median, NOTE, align=1)
            box = Box(inner.left, band.top + 0.15, inner.width, band.height - 0.15)
            plot = Plot(sheet, box, (steps[0], steps[-1]), (0, tallest))
            plot.area(steps, share.repeat(2), "#a394c7")
            sheet.line(plot.at(steps, overall[band.shown].repeat(2)), ALL_PEAKS)
            plot.y_axis({0: "0", tallest: f"{tallest:.0%}"}, NOTE)
            plot.x_axis({x: text * (band is bands[-1]) for x, text in ticks.items()})
        _foot(sheet, inner, bands[-1], "Summit, downstream of TSS (bp)", "bp past TSS")

    def _place(self, distances: NDArray[np.float64] | int) -> NDArray[np.float64]:
        return np.arcsinh(distances / 10 ** (self.decades / 2))

    def _shares(self, distances: NDArray[np.float64]) -> NDArray[np.float64]:
        places = self._place(known([distances])).clip(self.edges[0], self.edges[-1])
        return np.histogram(places, self.edges)[0] / max(len(places), 1)


Column = LogoColumn | SignalColumn | TssColumn


def all_columns(results: Sequence[Shown], *, cropped: bool, along_genes: bool) -> list[Column]:
    """The logos, then the tracks, and then the genes."""
    genes = [TssColumn(results)] if any(each.tss for each in results) else []
    return [LogoColumn(results, cropped=cropped), *_signal_columns(results, along_genes), *genes]


def known(arrays: Sequence[NDArray[np.float64]]) -> NDArray[np.float64]:
    values = np.concatenate([array.ravel() for array in arrays])
    return values[~np.isnan(values)]


def round_outwards(low: float, high: float) -> tuple[float, float]:
    if low == high:
        return 0, 1
    ticks = MaxNLocator(10, steps=[1, 2, 5, 10]).tick_values(low, high)
    return float(ticks[0]), float(ticks[-1])


def _number(value: float) -> str:
    size, unit = (1e6, "M") if abs(value) >= 1e6 else (1e3, "k") if abs(value) >= 1e3 else (1, "")
    return f"{value / size + 0.0:g}{unit}".replace("-", "\N{MINUS SIGN}")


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
        sheet.write(place.middle, place.top - index * LINE, line, _HEADING, align=0.5, room=room)


def _foot(sheet: Sheet, place: Box, band: Band, text: str, short: str) -> None:
    text = text if _AXIS_NAME.width(text) <= place.width + 0.1 else short
    sheet.write(place.middle, band.bottom + 0.25, text, _AXIS_NAME, align=0.5)
