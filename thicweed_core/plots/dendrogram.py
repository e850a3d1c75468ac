"""The dendrogram, with each cluster's core at its leaf."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.dendrogram import Join
from thicweed_core.clustering.result import Clustering
from thicweed_core.plots.logo import draw_logo, label_cluster
from thicweed_core.plots.style import FAINT, INK, house_style, place_axes, place_text, save_figure

# In inches.
_MARGIN, _PITCH, _TREE, _LABEL, _LOGO, _FOOT = 0.2, 0.52, 2.6, 1.15, 2.6, 0.75
_COLUMN, _LOGO_HEIGHT = 0.1, 0.38


def draw_dendrogram(clustering: Clustering, joins: list[Join], path: StrPath) -> None:
    clusters = {cluster.number: cluster for cluster in clustering.clusters}
    joined = joins[-1].larger + joins[-1].smaller if joins else ()
    order = joined + tuple(number for number in clusters if number not in joined)
    tree, height = _TREE if joins else 0, _PITCH * len(order)
    foot = _FOOT if joins else 0.35
    with house_style():
        figure = Figure((2 * _MARGIN + tree + _LABEL + _LOGO, _MARGIN + height + foot))
        for row, number in enumerate(order):
            cluster, middle = clusters[number], _MARGIN + (row + 0.5) * _PITCH
            left = _MARGIN + tree + 0.08
            label_cluster(figure, left, middle, cluster, cluster.size, len(clustering.labels))
            width = min(_COLUMN * cluster.core.width, _LOGO)
            top = middle - _LOGO_HEIGHT / 2
            axes = place_axes(figure, _MARGIN + tree + _LABEL, top, width, _LOGO_HEIGHT)
            draw_logo(axes, cluster.core)
            axes.set_axis_off()
        if joins:
            _draw_tree(place_axes(figure, _MARGIN, _MARGIN, tree, height), joins, order)
        note = "Circles give the number of clusters that each join leaves."
        note += " Repeats go to cluster 0 before any join." * (len(joined) < len(order))
        note = note if joins else "There are no two motifs to join."
        place_text(figure, _MARGIN, _MARGIN + height + foot - 0.18, note, color=FAINT, size=7)
        save_figure(figure, [path])


def _draw_tree(axes: Axes, joins: list[Join], order: tuple[int, ...]) -> None:
    """Costs add up, so later joins always lie further out. The root spreads the early ones."""
    depths = np.sqrt(np.cumsum([join.cost for join in joins]))
    nodes: dict[tuple[int, ...], tuple[float, float]] = {
        (number,): (0, row) for row, number in enumerate(order)
    }
    circle = {"boxstyle": "circle,pad=0.18", "fc": "white", "ec": FAINT, "lw": 0.5}
    for step, (join, depth) in enumerate(zip(joins, depths, strict=True)):
        (x1, y1), (x2, y2) = nodes[join.larger], nodes[join.smaller]
        axes.plot([x1, depth, depth, x2], [y1, y1, y2, y2], color=INK, linewidth=0.8)
        nodes[join.larger + join.smaller] = depth, (y1 + y2) / 2
        left = str(len(joins) - step)
        axes.text(
            depth, (y1 + y2) / 2, left, size=6, ha="center", va="center_baseline", bbox=circle
        )
    axes.set(xlim=(1.05 * depths[-1] or 1, 0), ylim=(len(order) - 0.5, -0.5), yticks=[])
    axes.set_xlabel("Square root of the cost of all joins so far")
    axes.spines["left"].set_visible(False)
