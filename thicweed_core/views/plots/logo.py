"""Sequence logos, and the picture of a finder's."""

from collections.abc import Sequence
from functools import cache

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from thicweed_core.annotation.summary import counted
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES
from thicweed_core.finders.result import Finding
from thicweed_core.finders.settings import LABELS
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.labels import Label
from thicweed_core.results.clustering import Outline
from thicweed_core.views.plots.fonts import FAMILY
from thicweed_core.views.plots.sheet import NOTE, Box, Phrase, Plot, Shape, Sheet, Type
from thicweed_core.views.plots.style import FAINT, OWN_COLOUR

BASE_COLOURS = ("#109648", "#255c99", "#f2a918", "#d62839")
AXIS = 0.24  # inches at the left of a logo, for its axis

_THINNEST = 0.004  # bits; a flatter letter would not show
_WHOLE_WINDOW = 100  # columns; a wider window is cropped to the clusters' cores
_COLUMN, _HEIGHT, _NARROWEST = 0.11, 0.45, 2.7  # inches, in a list of logos


def finding_sheet(finding: Finding, labels: Sequence[Label]) -> Sheet:
    """Each motif's logo, under its rank, sites and name."""
    finder, sheet, logos = LABELS[finding.method], Sheet(6), []
    for rank, (found, label) in enumerate(zip(finding.motifs, labels, strict=True), 1):
        name = label.text + ", own site" * bool(label.own)
        caption = [
            (f"{finder} {rank}", Type(8.5, weight="bold")),
            (counted(found.motif.sites, "site"), Type(7.5)),
            (name, Type(7.5, OWN_COLOUR if label.own else FAINT)),
        ]
        logos.append((caption, found.motif))
    notes = ["No significant motif was found." * (not logos), f"By our implementation of {finder}."]
    top = put_logos(sheet, sheet.margin / 2, logos)
    sheet.height = sheet.write_paragraph(top, " ".join(notes)) + sheet.margin / 2
    return sheet


def put_logo(
    sheet: Sheet, box: Box, motif: Motif, start: int = 0, shown: range | None = None
) -> Plot:
    """Draw it in bits from x = `start`. The box spans the `shown` values of x, or the motif."""
    shown = shown or range(start, start + max(motif.width, 1))
    plot = Plot(sheet, box, (shown.start - 0.5, shown.stop - 0.5), (0, 2))
    first = max(shown.start - start, 0)
    bits = motif.probabilities * motif.information[:, None]
    put_stacks(plot, bits[first : shown.stop - start], start + first)
    return plot


def put_named_logo(
    sheet: Sheet, box: Box, motif: Motif, name: str, detail: str = "", columns: int = 0
) -> None:
    """A logo from 0 to 2 bits under a line of text, in the middle of so many `columns`."""
    room = max(box.width - NOTE.width(detail) - 0.05, 0.4)
    sheet.write(box.left, box.top + 0.07, name, room=room)
    sheet.write(box.right, box.top + 0.07, detail, NOTE, align=1)
    box = box._replace(top=box.top + 0.14, height=box.height - 0.18)
    plot = put_logo(sheet, box, motif, (columns - motif.width) // 2, range(columns))
    plot.x_axis({})
    plot.y_axis({})


def put_stacks(plot: Plot, heights: NDArray[np.float64], start: int) -> None:
    """Draw letters of these (columns, 4) heights. Negative ones are stacked below 0."""
    order = np.argsort(heights, axis=1, kind="stable")
    depths, heights = heights.clip(max=0).sum(axis=1, keepdims=True), np.abs(heights)
    stacked = np.take_along_axis(heights, order, axis=1)
    floors = np.empty_like(heights)
    np.put_along_axis(floors, order, depths + stacked.cumsum(axis=1) - stacked, axis=1)
    for base, glyph in enumerate(_glyphs()):  # one outline holds all letters of a base
        if len(columns := np.flatnonzero(heights[:, base] > _THINNEST)):
            x, y = np.transpose(glyph.vertices)
            across = (start + columns)[:, None] + 0.94 * (x - 0.5)
            up = floors[columns, base, None] + heights[columns, base, None] * y
            codes = np.tile(np.asarray(glyph.codes), len(columns))
            outline = Path(plot.at(across.ravel(), up.ravel()), codes)
            plot.sheet.shapes.append(Shape(outline, BASE_COLOURS[base], None))


def put_logos(sheet: Sheet, top: float, logos: Sequence[tuple[list[Phrase], Motif]]) -> float:
    """Draw motifs under their captions, as many abreast as fit. Returns where they end."""
    widest = AXIS + _COLUMN * max((motif.width for _, motif in logos), default=0)
    abreast = max(int(sheet.room / max(widest + 0.2, _NARROWEST)), 1)
    room = sheet.room / abreast
    for first in range(0, len(logos), abreast):
        row = [(sheet.margin + i * room, *x) for i, x in enumerate(logos[first : first + abreast])]
        top = max(sheet.write_across(top, words, left, room - 0.1) for left, words, _ in row)
        for left, _, motif in row:
            box = Box(left + AXIS, top + 0.07, min(_COLUMN * motif.width, room - AXIS), _HEIGHT)
            mark_bits(plot := put_logo(sheet, box, motif, 1))
            plot.x_axis({x: str(x) for x in range(5, motif.width + 1, 5)})
        top += _HEIGHT + 0.3
    return top


def shown_columns(clustering: Clustering | Outline) -> range:
    """The columns of the window that are drawn, the same for every cluster."""
    clusters, width = clustering.clusters, clustering.width
    if width <= _WHOLE_WINDOW or not clusters:
        return range(min(width, _WHOLE_WINDOW))
    start, end = min(c.core_start for c in clusters), max(c.core_end for c in clusters)
    margin = max(5, (_WHOLE_WINDOW // 2 - (end - start)) // 2)
    return range(max(start - margin, 0), min(end + margin, width))


def round_ticks(
    low: float, high: float, *, integer: bool = True, most: int = 6
) -> dict[float, str]:
    ticks = MaxNLocator(most, steps=[1, 2, 5, 10], integer=integer).tick_values(low, high)
    return {t: f"{t + 0.0:g}".replace("-", "\N{MINUS SIGN}") for t in ticks if low <= t <= high}


def mark_bits(plot: Plot) -> None:
    plot.y_axis({0: "0", 2: "2"})
    box = plot.box
    plot.sheet.write(box.left - 0.16, box.top + box.height / 2, "bits", NOTE, upright=True)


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
