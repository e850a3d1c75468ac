"""Sequence logos."""

from functools import cache

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.textpath import TextPath
from matplotlib.ticker import MaxNLocator

from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.plots.style import FAINT, house_style, place_axes, place_text, save_figure

BASE_COLOURS = ("#109648", "#255c99", "#f2a918", "#d62839")
LABEL_WIDTH = 1.3  # inches, for `label_cluster` and the logo's own axis

_THINNEST = 0.004  # bits; a flatter letter would not show
_WHOLE_WINDOW = 100  # columns; a wider window is cropped to the clusters' cores
_NAME_WIDTH = 1.0  # inches
_FLAG_COLOUR = "#a8480b"


def draw_logo(axes: Axes, motif: Motif, *, start: int = 0) -> None:
    """Draw the motif in bits, with its first column centred on x = `start`."""
    heights = motif.probabilities * motif.information[:, None]
    order = np.argsort(heights, axis=1, kind="stable")
    stacked = np.take_along_axis(heights, order, axis=1)
    floors = np.empty_like(heights)
    np.put_along_axis(floors, order, stacked.cumsum(axis=1) - stacked, axis=1)
    paths = []
    for base, glyph in enumerate(_glyphs()):
        columns = np.flatnonzero(heights[:, base] > _THINNEST)
        x, y = np.transpose(glyph.vertices)
        across = (start + columns)[:, None] + 0.94 * (x - 0.5)
        up = floors[columns, base, None] + heights[columns, base, None] * y
        codes = np.tile(np.asarray(glyph.codes), len(columns))
        paths.append(Path(np.column_stack([across.ravel(), up.ravel()]), codes))
    letters = PathCollection(paths, facecolors=BASE_COLOURS, linewidths=0)
    axes.add_collection(letters, autolim=False)
    axes.set(xlim=(start - 0.5, start + max(motif.width, 1) - 0.5), ylim=(0, 2))


def draw_logos(clustering: Clustering, path: StrPath) -> None:
    """Save a picture with one row per cluster: its number, size and logo."""
    shown = shown_columns(clustering)
    width, height, pitch, margin = min(max(0.125 * len(shown), 2.5), 16), 0.6, 0.78, 0.2
    clusters, total = clustering.clusters, len(clustering.labels)
    leftover = len(clustering.members(0))
    foot = margin + pitch * len(clusters) + (0.25 if clusters else 0)
    with house_style():
        figure = Figure((2 * margin + LABEL_WIDTH + width, foot + (0.55 if leftover else 0.05)))
        for row, cluster in enumerate(clusters):
            top = margin + row * pitch
            label_cluster(figure, margin, top + height / 2, cluster, cluster.size, total)
            axes = place_axes(figure, margin + LABEL_WIDTH, top, width, height)
            draw_window(axes, cluster, shown, labelled=cluster is clusters[-1])
        if leftover:
            label_cluster(figure, margin, foot + 0.2, None, leftover, total)
        save_figure(figure, [path])


def shown_columns(clustering: Clustering) -> range:
    """The columns of the window that are drawn, the same for every cluster."""
    clusters, width = clustering.clusters, clustering.width
    if width <= _WHOLE_WINDOW or not clusters:
        return range(min(width, _WHOLE_WINDOW))
    start, end = min(c.core_start for c in clusters), max(c.core_end for c in clusters)
    margin = max(5, (_WHOLE_WINDOW // 2 - (end - start)) // 2)
    return range(max(start - margin, 0), min(end + margin, width))


def draw_window(axes: Axes, cluster: Cluster, shown: range, *, labelled: bool) -> None:
    """Draw a cluster's logo against offsets from its middle column, where signal is centred."""
    start = shown.start - cluster.motif.width // 2
    draw_logo(axes, cluster.motif.trimmed(shown.start, shown.stop), start=start)
    axes.set_yticks([0, 2])
    axes.set_ylabel("bits", labelpad=-3, color=FAINT, size=7)
    if labelled:
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10], integer=True))
        axes.set_xlabel("Position from site (bp)")
    else:
        axes.set_xticks([])


def label_cluster(
    figure: Figure, left: float, middle: float, cluster: Cluster | None, size: int, total: int
) -> None:
    """Write a cluster's number, its size, and its match or its kind. None stands for cluster 0."""
    share = "<0.1%" if size < total / 1000 else f"{size / total:.1%}"
    flag = "no motif" if cluster is None else "" if cluster.kind == "motif" else cluster.kind
    match = cluster and cluster.match
    top = middle - (0.14 if flag or match else 0.07)
    name = f"Cluster {cluster.number if cluster else 0}"
    place_text(figure, left, top, name, weight="bold", size=8.5)
    place_text(figure, left, top + 0.15, f"{size:,} ({share})", size=7.5)
    if flag:
        colour = _FLAG_COLOUR if cluster else FAINT
        place_text(figure, left, top + 0.29, flag, color=colour, style="italic", size=7.5)
    elif match:
        words = "like " + (match.name if len(match.name) <= 20 else match.name[:19] + "…")
        place_text(figure, left, top + 0.29, words, room=_NAME_WIDTH, color=FAINT, size=7.5)


@cache
def _glyphs() -> list[Path]:
    """The outlines of A, C, G and T, each stretched to fill the unit square."""
    font = FontProperties(family="DejaVu Sans", weight="bold")
    glyphs = []
    for base in BASES:
        outline = TextPath((0, 0), base, size=1, prop=font)
        box = outline.get_extents()
        glyphs.append(Path((outline.vertices - box.min) / box.size, outline.codes))
    return glyphs
