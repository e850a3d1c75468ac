"""The dendrogram, with each cluster's core at its leaf."""

import numpy as np

from thicweed_core.base.errors import StrPath
from thicweed_core.model.dendrogram import Join
from thicweed_core.model.result import Clustering
from thicweed_core.views.plots.captions import (
    CAPTION_WIDTH,
    caption_notes,
    write_caption,
    write_notes,
)
from thicweed_core.views.plots.logo import put_logo, round_ticks
from thicweed_core.views.plots.sheet import MARGIN, RULE, Box, Pen, Plot, Sheet, Type
from thicweed_core.views.plots.style import INK

# In inches.
_PITCH, _TREE, _LABEL, _LOGO, _AXIS = 0.6, 2.6, CAPTION_WIDTH + 0.15, 2.6, 0.45
_COLUMN, _LOGO_HEIGHT, _RADIUS = 0.1, 0.38, 0.065


def draw_dendrogram(clustering: Clustering, joins: list[Join], path: StrPath) -> None:
    clusters = {cluster.number: cluster for cluster in clustering.clusters}
    joined = joins[-1].larger + joins[-1].smaller if joins else ()
    order = joined + tuple(number for number in clusters if number not in joined)
    tree = Box(MARGIN, MARGIN, _TREE if joins else 0, _PITCH * len(order))
    sheet = Sheet(tree.right + _LABEL + _LOGO + MARGIN)
    for row, number in enumerate(order):
        cluster, middle = clusters[number], MARGIN + (row + 0.5) * _PITCH
        write_caption(sheet, tree.right + 0.08, middle, clustering, cluster)
        width = min(_COLUMN * cluster.core.width, _LOGO)
        box = Box(tree.right + _LABEL, middle - _LOGO_HEIGHT / 2, width, _LOGO_HEIGHT)
        put_logo(sheet, box, cluster.core)
    if joins:
        _draw_tree(sheet, tree, joins, order)
    note = "Circles give the number of clusters that each join leaves."
    apart = [clusters[number] for number in order[len(joined) :]]
    note += " Repeats go to cluster 0 before any join." * any(each.size for each in apart)
    note += " Empty clusters are not joined." * any(not each.size for each in apart)
    note = note if joins else "There are no two motifs to join."
    notes = [note, *caption_notes(clustering, bars=False)]
    write_notes(sheet, tree.bottom + _AXIS * bool(joins), clustering, notes)
    sheet.save([path])


def _draw_tree(sheet: Sheet, box: Box, joins: list[Join], order: tuple[int, ...]) -> None:
    """Costs add up, so later joins always lie further out. The root spreads the early ones."""
    depths = np.sqrt(np.cumsum([join.cost for join in joins]))
    plot = Plot(sheet, box, (1.05 * depths[-1] or 1, 0), (len(order) - 0.5, -0.5))
    nodes: dict[tuple[int, ...], tuple[float, float]] = {
        (number,): (0, row) for row, number in enumerate(order)
    }
    for join, depth in zip(joins, depths, strict=True):
        (x1, y1), (x2, y2) = nodes[join.larger], nodes[join.smaller]
        sheet.line(plot.at([x1, depth, depth, x2], [y1, y1, y2, y2]), Pen(INK, 0.8))
        nodes[join.larger + join.smaller] = depth, (y1 + y2) / 2
    angles = np.linspace(0, 2 * np.pi, 40)
    circle = _RADIUS * np.column_stack([np.cos(angles), np.sin(angles)])
    for step, join in enumerate(joins):
        x, y = plot.at(*nodes[join.larger + join.smaller])
        sheet.polygon(np.add(circle, (x, y)), "white", RULE)
        sheet.write(x, y, str(len(joins) - step), Type(6), align=0.5, room=1.7 * _RADIUS)
    plot.x_axis(round_ticks(0, plot.x[0], integer=False))
    label = "Square root of the cost of all joins so far"
    sheet.write(box.left + box.width / 2, box.bottom + 0.26, label, Type(7.5), align=0.5)
