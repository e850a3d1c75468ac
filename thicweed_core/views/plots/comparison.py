"""The figure of a comparison: the answer, the shares, and the motifs that are read differently."""

import numpy as np

from thicweed_core.analysis.comparison import answer
from thicweed_core.analysis.comparison.bases import FLANK
from thicweed_core.analysis.comparison.contrasts import CHANGED, SAME
from thicweed_core.analysis.comparison.result import Comparison
from thicweed_core.annotation.summary import called, percent
from thicweed_core.base.statistics import SIGNIFICANCE
from thicweed_core.model.result import Cluster
from thicweed_core.views.plots.captions import headline_of
from thicweed_core.views.plots.logo import put_logo, put_stacks, round_ticks
from thicweed_core.views.plots.sheet import NOTE, Box, Pen, Plot, Sheet, Type
from thicweed_core.views.plots.style import FAINT, FLAG_COLOUR, INK, NO_DATA

WIDTH = 7.2  # inches, like all lengths here
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#555555")
_ROW, _LOGO, _NAMES, _COLUMN = 0.15, 0.42, 1.3, 0.15
_MOST_ROWS, _MOST_REREAD = 60, 3  # of shares, and motifs with logos, on a page
_HEADING = Type(8.5, weight="bold")
_SHADE = "#fff3c4"


def comparison_sheet(comparison: Comparison, *, simulated: bool = False) -> Sheet:
    sheet = Sheet(WIDTH, smallest=5)
    headline = "Simulated data. " * simulated + answer.headline(comparison)
    top = sheet.write_paragraph(sheet.margin / 2, headline, _HEADING)
    is_large = len(comparison.shares) > _MOST_ROWS
    for heading, text in [] if is_large else answer.findings(comparison).items():
        top = sheet.write_paragraph(top + 0.02, f"{heading}: {text}", Type(7.5))
    caveats = " ".join(answer.caveats(comparison))
    top = sheet.write_paragraph(top + 0.02, caveats, Type(7.5, FLAG_COLOUR))
    notes = []
    if is_large:
        top = _put_map(sheet, top + 0.1, comparison)
        notes.append(
            "Shares of peaks, in percent. One in a frame changed from the first condition."
        )
    elif comparison.clusters:
        top = _put_shares(sheet, top + 0.15, comparison)
        notes.append(
            "Lines are 95% intervals. A change is from the first condition, or the other of two, "
            f"in points. It is bold at q < {SIGNIFICANCE:g}."
        )
    if reread := [each for each in comparison.clusters if answer.changed_bases(comparison, each)]:
        notes.append("Shaded positions differ. Position 1 is the first letter of the consensus.")
    reread.sort(key=lambda each: -answer.changed_bases(comparison, each)[0].difference)
    notes += ["The page has the other motifs that differ."] * (len(reread) > _MOST_REREAD)
    for cluster in reread[:_MOST_REREAD]:
        top = _put_bases(sheet, top + 0.1, comparison, cluster)
    sheet.height = sheet.write_paragraph(top, " ".join(notes)) + sheet.margin / 2
    return sheet


def _put_shares(sheet: Sheet, top: float, comparison: Comparison) -> float:
    """A block for each motif, with a row for each data set. Returns where they end."""
    left, right = sheet.margin, sheet.width - sheet.margin
    height = max(_ROW * len(comparison.experiments), _LOGO + 0.16) + 0.12
    box = Box(left + 1.9 + _NAMES, top, 2.0, height * len(comparison.clusters))
    plot = Plot(sheet, box, (0, max(0.05, *(row.high for row in comparison.shares))), (0, 1))
    for index, cluster in enumerate(comparison.clusters):
        start, core = top + index * height, cluster.core
        sheet.line([(left, start), (right, start)], Pen(NO_DATA))
        name, (_, type) = called(cluster), headline_of(cluster)
        sheet.write(left, start + 0.12, name, type._replace(size=7.5), room=1.8)
        put_logo(sheet, Box(left, start + 0.21, min(0.1 * core.width, 1.8), _LOGO), core)
        rows = comparison.shares_of(cluster)
        for place, row in enumerate(rows):
            y = start + height / 2 + _ROW * (place - (len(rows) - 1) / 2)
            colour = _colour(comparison, row.condition)
            low, share, high = plot.at([row.low, row.share, row.high], 0)
            sheet.write(box.left - 0.06, y, row.dataset, Type(7, colour), align=1, room=_NAMES)
            sheet.line([(low[0], y), (high[0], y)], Pen(colour, 1))
            sheet.polygon(Box(share[0] - 0.025, y - 0.025, 0.05, 0.05).corners, colour)
            sheet.write(box.right + 0.42, y, percent(row.share), align=1)
            cause = "" if row.verdict in (CHANGED, SAME) else row.verdict
            type = Type(7, INK, "bold") if row.verdict == CHANGED else NOTE
            sheet.write(box.right + 0.88, y, answer.points(row.change), type, align=1)
            sheet.write(box.right + 0.95, y, cause, NOTE)
    sheet.line([(box.left, box.top), (box.left, box.bottom)])
    plot.x_axis({x: f"{100 * x:g}" for x in round_ticks(*plot.x, integer=False)})
    sheet.write(box.middle, box.bottom + 0.25, "Peaks that hold the motif (%)", align=0.5)
    sheet.write(box.right + 0.88, box.bottom + 0.1, "change", NOTE, align=1)
    return box.bottom + 0.4


def _put_map(sheet: Sheet, top: float, comparison: Comparison) -> float:
    """A row for each motif and a numbered column for each data set. Returns where they end."""
    names = [f"{number}. {each.name}" for number, each in enumerate(comparison.experiments, 1)]
    top, left = sheet.write_paragraph(top, "; ".join(names)) + 0.2, sheet.margin + 1.9
    step = min((sheet.width - sheet.margin - left) / len(names), 0.4)
    for column in range(len(names)):
        sheet.write(left + step * (column + 0.5), top - 0.08, str(column + 1), NOTE, align=0.5)
    for cluster in comparison.clusters:
        name = answer.name_with_consensus(cluster)
        sheet.write(sheet.margin, top + _ROW / 2, name, Type(7), room=1.8)
        for column, row in enumerate(comparison.shares_of(cluster)):
            cell = Box(left + step * column, top, step - 0.02, _ROW - 0.02)
            frame = Pen(INK, 0.7) if row.verdict == CHANGED else None
            sheet.polygon(cell.corners, (1 - 0.7 * row.share, 1 - 0.4 * row.share, 1), frame)
            sheet.write(cell.middle, top + 0.065, f"{100 * row.share:.0f}", Type(6), align=0.5)
        top += _ROW
    return top + 0.1


def _put_bases(sheet: Sheet, top: float, comparison: Comparison, cluster: Cluster) -> float:
    """Each condition's logo, and under them how the two that differ most do so."""
    logos, changed = comparison.logos[cluster.number], answer.changed_bases(comparison, cluster)
    subject, against = changed[0].condition, changed[0].other
    if len(logos) > answer.MOST_TOLD:
        logos = {name: logos[name] for name in (subject, against)}
    columns, first, left = cluster.core.width + 2 * FLANK, 1 - FLANK, sheet.margin + 1.75
    column, pitch = min(_COLUMN, (sheet.width - sheet.margin - left) / columns), _LOGO + 0.1
    top = sheet.write_paragraph(top, answer.name_with_consensus(cluster), _HEADING) + 0.05
    box = Box(left, top + pitch * len(logos), column * columns, 2 * _LOGO)
    for row in changed:
        x = left + column * (row.position - first)
        sheet.polygon(Box(x, top, column, box.bottom - top).corners, _SHADE)
    for index, (condition, logo) in enumerate(logos.items()):
        y = top + pitch * index
        put_logo(sheet, Box(left, y, box.width, _LOGO), logo).y_axis({0: "0", 2: "2"})
        type = Type(7.5, _colour(comparison, condition), "bold")
        _label(sheet, y + _LOGO / 2, condition, type, f"{logo.sites:,} sites, in bits")

    difference = 100 * (logos[subject].probabilities - logos[against].probabilities)
    reach = 5 * np.ceil(difference.clip(0).sum(axis=1).max() / 5)
    plot = Plot(sheet, box, (first - 0.5, first + columns - 0.5), (-reach, reach))
    put_stacks(plot, difference, first)
    sheet.line(plot.at(plot.x, 0))
    plot.y_axis({-reach: f"\N{MINUS SIGN}{reach:g}", 0: "0", reach: f"+{reach:g}"})
    ticks = [1, *range(5, first + columns, 5)]
    plot.x_axis({x: str(x) for x in ticks})
    _label(sheet, box.top + _LOGO, subject, Type(7.5), f"less {against}, in points")
    return box.bottom + 0.25


def _label(sheet: Sheet, middle: float, name: str, type: Type, detail: str) -> None:
    sheet.write(sheet.margin, middle - 0.07, name, type, room=1.4)
    sheet.write(sheet.margin, middle + 0.07, detail, Type(7, FAINT), room=1.4)


def _colour(comparison: Comparison, condition: str) -> str:
    return _COLOURS[comparison.conditions.index(condition) % len(_COLOURS)]
