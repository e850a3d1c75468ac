"""The aligned sequences themselves: a line per peak and a colour per base."""

import math

import numpy as np
from matplotlib.colors import to_rgba_array
from numpy.typing import NDArray

from thicweed_core.annotation.digest import rows_by_cluster
from thicweed_core.annotation.summary import counted, in_order, title_of
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.views.plots.captions import facts_of, headline_of, write_notes
from thicweed_core.views.plots.logo import BASE_COLOURS, put_logo, round_ticks, shown_columns
from thicweed_core.views.plots.sheet import MARGIN, Box, Pen, Plot, Sheet

MOST_LINES = 150

_COLOURS = dict(zip([*"ACGT", "N, or off the end"], [*BASE_COLOURS, "#e4e4e4"], strict=True))
_GAP, _WIDTH, _HEAD, _LOGO, _LINES, _AXIS = 0.25, 2.4, 0.42, 0.36, 1.5, 0.33  # inches


def alignments_sheet(clustering: Clustering) -> Sheet:
    """A tile per cluster. Its lines run from the best score down, as in the panel."""
    rows = rows_by_cluster(clustering)
    clusters = [cluster for cluster in in_order(clustering.clusters) if cluster.size]
    across = min(len(clusters), max(4, math.isqrt(len(clusters))))
    across = across if len(clusters) not in (5, 6, 9) else 3
    pitch = _HEAD + _LOGO + _LINES + _AXIS
    sheet = Sheet(2 * MARGIN + max(across, 2) * (_WIDTH + _GAP) - _GAP)
    for index, cluster in enumerate(clusters):
        left, top = MARGIN + index % across * (_WIDTH + _GAP), MARGIN + index // across * pitch
        _draw_tile(sheet, left, top, clustering, cluster, rows[cluster.number])
    foot = MARGIN + pitch * math.ceil(len(clusters) / max(across, 1))
    keys = {name: Pen(colour, 5) for name, colour in _COLOURS.items() if clusters}
    note = "A line is one peak, from the best score down. Positions are in bp from the site."
    notes = [note if clusters else "No motif was found."]
    write_notes(sheet, sheet.write_key(foot, keys), [clustering], notes)
    return sheet


def shown_bases(clustering: Clustering, rows: NDArray[np.int64]) -> NDArray[np.uint8]:
    """The windows of evenly spaced `rows`. Averaging lines would hide the variants."""
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), MOST_LINES)).round().astype(int)]
    starts, reverse = clustering.starts[rows], clustering.reverse[rows]
    windows = clustering.sequences.windows(rows, starts, reverse, clustering.width)
    return windows[:, shown_columns(clustering)]


def _draw_tile(
    sheet: Sheet, left: float, top: float, clustering: Clustering, cluster: Cluster, rows: NDArray
) -> None:
    bases, shown = shown_bases(clustering, rows), shown_columns(clustering)
    count = f"{len(bases)} of " * (len(bases) < len(rows)) + counted(len(rows), "peak")
    sheet.write(left, top + 0.06, *headline_of(cluster), room=_WIDTH)
    sheet.write(left, top + 0.2, f"{title_of(cluster)}: {count}", room=_WIDTH)
    sheet.write(left, top + 0.33, *facts_of(cluster), room=_WIDTH)
    box, middle = Box(left, top + _HEAD - 0.03, _WIDTH, _LOGO), clustering.width // 2
    logo = put_logo(sheet, box, cluster.motif.trimmed(shown.start, shown.stop), shown[0] - middle)
    box = Box(left, top + _HEAD + _LOGO, _WIDTH, _LINES)
    palette = np.rint(255 * to_rgba_array(list(_COLOURS.values()))).astype(np.uint8)
    sheet.paint(palette[bases], box)
    Plot(sheet, box, logo.x, (0, 1)).x_axis(round_ticks(*logo.x))
