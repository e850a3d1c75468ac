"""The aligned sequences themselves: a line per peak and a colour per base."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from numpy.typing import NDArray

from thicweed_core.annotation.rows import rows_by_cluster
from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.plots.logo import BASE_COLOURS, draw_logo, shown_columns
from thicweed_core.plots.style import FAINT, house_style, place_axes, place_text, save_figure

MOST_LINES = 150

_NO_BASE = "#e4e4e4"
# In inches.
_MARGIN, _GAP, _WIDTH, _HEAD, _LOGO, _LINES, _AXIS, _FOOT = (
    0.2,
    0.25,
    2.4,
    0.3,
    0.36,
    1.5,
    0.33,
    0.4,
)


def draw_alignments(clustering: Clustering, path: StrPath) -> None:
    """Save a tile per cluster. Its lines run from the best score down, as in the panel."""
    clusters, rows = clustering.clusters, rows_by_cluster(clustering)
    across = min(len(clusters), max(4, math.isqrt(len(clusters))))
    across = across if len(clusters) not in (5, 6, 9) else 3
    pitch = _HEAD + _LOGO + _LINES + _AXIS
    height = _MARGIN + pitch * math.ceil(len(clusters) / max(across, 1)) + _FOOT
    with house_style():
        figure = Figure((2 * _MARGIN + max(across, 2) * (_WIDTH + _GAP) - _GAP, height))
        for index, cluster in enumerate(clusters):
            left = _MARGIN + index % across * (_WIDTH + _GAP)
            top = _MARGIN + index // across * pitch
            _draw_tile(figure, left, top, clustering, cluster, rows[cluster.number])
        note = "Position from site (bp)" if clusters else "No cluster was found."
        place_text(figure, _MARGIN, height - _FOOT + 0.12, note, size=7.5)
        names = [*"ACGT", "N, or off the end"]
        keys = map(lambda c, n: Patch(color=c, label=n), (*BASE_COLOURS, _NO_BASE), names)
        options = {"frameon": False, "fontsize": 7, "handlelength": 1, "columnspacing": 1}
        figure.legend(handles=list(keys), loc="lower right", ncols=5, borderpad=1.2, **options)
        save_figure(figure, [path])


def shown_bases(clustering: Clustering, rows: NDArray[np.int64]) -> NDArray[np.uint8]:
    """The windows of evenly spaced `rows`. Averaging lines would hide the variants."""
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), MOST_LINES)).round().astype(int)]
    starts, reverse = clustering.starts[rows], clustering.reverse[rows]
    windows = clustering.sequences.windows(rows, starts, reverse, clustering.width)
    return windows[:, shown_columns(clustering)]


def _draw_tile(
    figure: Figure,
    left: float,
    top: float,
    clustering: Clustering,
    cluster: Cluster,
    rows: NDArray[np.int64],
) -> None:
    bases, shown = shown_bases(clustering, rows), shown_columns(clustering)
    start = shown.start - clustering.width // 2
    count = f"{len(bases)} of " * (len(bases) < len(rows)) + f"{len(rows):,} peaks"
    kind = "" if cluster.kind == "motif" else f", {cluster.kind}"
    place_text(figure, left, top + 0.12, f"Cluster {cluster.number}", weight="bold", size=8.5)
    place_text(figure, left + _WIDTH, top + 0.12, count + kind, ha="right", color=FAINT, size=7)
    logo = place_axes(figure, left, top + _HEAD - 0.03, _WIDTH, _LOGO)
    draw_logo(logo, cluster.motif.trimmed(shown.start, shown.stop))
    logo.set_axis_off()
    _draw_lines(place_axes(figure, left, top + _HEAD + _LOGO, _WIDTH, _LINES), bases, start)


def _draw_lines(axes: Axes, bases: NDArray[np.uint8], start: int) -> None:
    extent = (start - 0.5, start + bases.shape[1] - 0.5, 0, 1)
    colours = to_rgba_array([*BASE_COLOURS, _NO_BASE])[bases]
    axes.imshow(colours, aspect="auto", interpolation="nearest", extent=extent)
    axes.locator_params(axis="x", nbins=6, steps=[1, 2, 5, 10], integer=True)
    axes.set_yticks([])
    axes.spines[["left", "bottom"]].set_visible(False)
