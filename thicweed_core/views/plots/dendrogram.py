"""The dendrogram, with each cluster's core at its leaf."""

import numpy as np

from thicweed_core.model.merging import Join, joins_of
from thicweed_core.model.result import Clustering
from thicweed_core.views.plots.captions import caption_notes, caption_of, write_notes
from thicweed_core.views.plots.logo import put_logo, round_ticks
from thicweed_core.views.plots.sheet import MARGIN, RULE, Box, Pen, Plot, Sheet, Type
from thicweed_core.views.plots.style import INK

# In inches.
_PITCH, _TREE, _LEAF, _AXIS = 0.76, 2.6, 5.4, 0.45
_COLUMN, _LOGO_HEIGHT, _RADIUS = 0.1, 0.36, 0.065


def dendrogram_sheet(clustering: Clustering) -> Sheet:
    clusters, joins = {each.number: each for each in clustering.clusters}, joins_of(clustering)
    joined = joins[-1].larger + joins[-1].smaller if joins else ()
    order = joined + tuple(number for number in clusters if number not in joined)
    tree = Box(MARGIN, MARGIN, _TREE if joins else 0, _PITCH * len(order))
    sheet, left = Sheet(tree.right + _LEAF + 2 * MARGIN), tree.right + 0.08
    for row, cluster in enumerate(map(clusters.__getitem__, order)):
        caption = caption_of(clustering, cluster)
        top = sheet.write_across(MARGIN + row * _PITCH + 0.06, caption, left, _LEAF)
        width = min(_COLUMN * cluster.core.width, _LEAF)
        put_logo(sheet, Box(left, top + 0.02, width, _LOGO_HEIGHT), cluster.core)
    if joins:
        _draw_tree(sheet, tree, joins, order)
    note = "Circles give the number of clusters that each join leaves."
    apart = [clusters[number] for number in order[len(joined) :]]
    note += " Repeats go to cluster 0 before any join." * any(each.size for each in apart)
    note += " Empty clusters are not joined." * any(not each.size for each in apart)
    notes = [note if joins else "There are no two motifs to join.", *caption_notes(clustering)]
    write_notes(sheet, tree.bottom + _AXIS * bool(joins), [clustering], notes)
    return sheet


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
