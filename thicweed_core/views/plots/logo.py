"""Sequence logos."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from thicweed_core.annotation.summary import in_order
from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.results.clustering import Outline
from thicweed_core.views.plots.captions import (
    CAPTION_WIDTH,
    NOTE,
    caption_notes,
    draw_group_bars,
    write_answer,
    write_caption,
    write_notes,
    write_paragraph,
)
from thicweed_core.views.plots.fonts import FAMILY
from thicweed_core.views.plots.sheet import MARGIN, Box, Plot, Shape, Sheet, Type

BASE_COLOURS = ("#109648", "#255c99", "#f2a918", "#d62839")
LABEL_WIDTH = CAPTION_WIDTH + 0.28  # inches, with the logo's own axis

_THINNEST = 0.004  # bits; a flatter letter would not show
_WHOLE_WINDOW = 100  # columns; a wider window is cropped to the clusters' cores
_PARTNER_HEIGHT, _PARTNER_PITCH, _PARTNER_GAP = 0.5, 0.68, 0.3


def draw_logo(axes: Axes, motif: Motif, *, start: int = 0) -> None:
    """Draw the motif in bits, with its first column centred on x = `start`."""
    letters = PathCollection(_letters(_bits(motif), start), facecolors=BASE_COLOURS, linewidths=0)
    axes.add_collection(letters, autolim=False)
    axes.set(xlim=(start - 0.5, start + max(motif.width, 1) - 0.5), ylim=(0, 2))


def put_logo(sheet: Sheet, box: Box, motif: Motif, *, start: int = 0) -> Plot:
    """The same on a sheet."""
    plot = Plot(sheet, box, (start - 0.5, start + max(motif.width, 1) - 0.5), (0, 2))
    put_stacks(plot, _bits(motif), start)
    return plot


def put_stacks(plot: Plot, heights: NDArray[np.float64], start: int) -> None:
    """Draw letters of these (columns, 4) heights. Negative ones are stacked below 0."""
    for path, colour in zip(_letters(heights, start), BASE_COLOURS, strict=True):
        if len(points := np.asarray(path.vertices)):
            plot.sheet.shapes.append(Shape(Path(plot.at(*points.T), path.codes), colour, None))


def draw_logos(clustering: Clustering, path: StrPath) -> None:
    """Save a picture with one row per cluster and partner: its name, size and logo."""
    logos_sheet(clustering).save([path])


def logos_sheet(clustering: Clustering) -> Sheet:
    shown, clusters = shown_columns(clustering), in_order(clustering.clusters)
    width, height, pitch = min(max(0.125 * len(shown), 2.5), 16), 0.6, 0.78
    sheet = Sheet(2 * MARGIN + LABEL_WIDTH + width)
    top, rows = write_answer(sheet, MARGIN / 2, clustering) + 0.2, {}
    for cluster in clusters:
        rows[cluster.number] = box = Box(MARGIN + LABEL_WIDTH, top, width, height)
        write_caption(sheet, MARGIN, top + height / 2, clustering, cluster)
        put_window(sheet, box, cluster, shown, labelled=cluster is clusters[-1])
        top += pitch
    draw_group_bars(sheet, clustering, rows)
    if clusters:
        if len(clustering.members(0)):
            write_caption(sheet, MARGIN, top + 0.12, clustering, None)
        top += 0.4
    top = put_partners(sheet, top, clustering, width / max(len(shown), 20))
    write_notes(sheet, top, clustering, caption_notes(clustering, bars=True))
    return sheet


def shown_columns(clustering: Clustering | Outline) -> range:
    """The columns of the window that are drawn, the same for every cluster."""
    clusters, width = clustering.clusters, clustering.width
    if width <= _WHOLE_WINDOW or not clusters:
        return range(min(width, _WHOLE_WINDOW))
    start, end = min(c.core_start for c in clusters), max(c.core_end for c in clusters)
    margin = max(5, (_WHOLE_WINDOW // 2 - (end - start)) // 2)
    return range(max(start - margin, 0), min(end + margin, width))


def put_window(sheet: Sheet, box: Box, cluster: Cluster, shown: range, *, labelled: bool) -> None:
    """Draw a cluster's logo against offsets from its middle column, where signal is centred."""
    start = shown.start - cluster.motif.width // 2
    plot = put_logo(sheet, box, cluster.motif.trimmed(shown.start, shown.stop), start=start)
    _mark_bits(plot)
    most = 6 if box.width >= 2 else 4
    plot.x_axis(round_ticks(*plot.x, most=most) if labelled else {})
    if labelled:
        label = "Position from site (bp)"
        sheet.write(box.left + box.width / 2, box.bottom + 0.26, label, Type(7.5), align=0.5)


def put_partners(sheet: Sheet, top: float, clustering: Clustering, column: float) -> float:
    """Draw the partners' cores, so many inches to a column. Returns where they end."""
    if not clustering.partners:
        return top
    margin, room = sheet.margin, sheet.room
    heading = "Partners: motifs that lead no cluster"
    sheet.line([(margin, top), (margin + room, top)])
    top = write_paragraph(sheet, top + 0.08, heading, Type(8.5, weight="bold"))
    widest = max(max(partner.core.width for partner in clustering.partners), 1)
    column = min(column, (room - LABEL_WIDTH) / widest)
    pitch = LABEL_WIDTH + column * widest + _PARTNER_GAP
    across = max(int((room + _PARTNER_GAP) / pitch), 1)
    for index, partner in enumerate(clustering.partners):
        left, y = margin + index % across * pitch, top + 0.13 + index // across * _PARTNER_PITCH
        write_caption(sheet, left, y + _PARTNER_HEIGHT / 2, clustering, partner)
        box = Box(left + LABEL_WIDTH, y, column * partner.core.width, _PARTNER_HEIGHT)
        _mark_bits(plot := put_logo(sheet, box, partner.core))
        plot.x_axis({})
    return y + _PARTNER_PITCH


def round_ticks(
    low: float, high: float, *, integer: bool = True, most: int = 6
) -> dict[float, str]:
    ticks = MaxNLocator(most, steps=[1, 2, 5, 10], integer=integer).tick_values(low, high)
    return {t: f"{t + 0.0:g}".replace("-", "\N{MINUS SIGN}") for t in ticks if low <= t <= high}


def _mark_bits(plot: Plot) -> None:
    plot.y_axis({0: "0", 2: "2"})
    box = plot.box
    plot.sheet.write(box.left - 0.13, box.top + box.height / 2, "bits", NOTE, upright=True)


def _bits(motif: Motif) -> NDArray[np.float64]:
    return motif.probabilities * motif.information[:, None]


def _letters(heights: NDArray[np.float64], start: int) -> list[Path]:
    """An outline for each base, with x in columns and y as the heights are."""
    order = np.argsort(heights, axis=1, kind="stable")
    depths, heights = heights.clip(max=0).sum(axis=1, keepdims=True), np.abs(heights)
    stacked = np.take_along_axis(heights, order, axis=1)
    floors = np.empty_like(heights)
    np.put_along_axis(floors, order, depths + stacked.cumsum(axis=1) - stacked, axis=1)
    paths = []
    for base, glyph in enumerate(_glyphs()):
        columns = np.flatnonzero(heights[:, base] > _THINNEST)
        x, y = np.transpose(glyph.vertices)
        across = (start + columns)[:, None] + 0.94 * (x - 0.5)
        up = floors[columns, base, None] + heights[columns, base, None] * y
        codes = np.tile(np.asarray(glyph.codes), len(columns))
        paths.append(Path(np.column_stack([across.ravel(), up.ravel()]), codes))
    return paths


@cache
def _glyphs() -> list[Path]:
    """The outlines of A, C, G and T, each stretched to fill the unit square."""
    font = FontProperties(family=[FAMILY], weight="bold")
    glyphs = []
    for base in BASES:
        outline = TextPath((0, 0), base, size=1, prop=font)
        box = outline.get_extents()
        glyphs.append(Path((outline.vertices - box.min) / box.size, outline.codes))
    return glyphs
