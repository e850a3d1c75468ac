"""HMS's dependency heatmap, under the logo of each motif."""

from collections.abc import Mapping

import numpy as np
import seaborn
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from thicweed_core.annotation.summary import METHOD_WORDS, in_order, marked_name, title_of
from thicweed_core.base.errors import StrPath
from thicweed_core.finders.dependency import DEPENDENT, DependencyMap, describe_groups
from thicweed_core.model.result import Clustering
from thicweed_core.views.plots.logo import draw_logo
from thicweed_core.views.plots.style import (
    FAINT,
    INK,
    NO_DATA,
    house_style,
    place_axes,
    place_text,
    save_figure,
)

_ACROSS = 4  # motifs
_SIDE, _LOGO, _LEFT, _HEAD, _FOOT, _KEY = 2.0, 0.45, 0.5, 0.55, 0.3, 0.95  # inches
_SCALE = Normalize(0, 2 * DEPENDENT)
_COLOURS = colormaps["OrRd"]


def draw_dependencies(
    maps: Mapping[str, DependencyMap], path: StrPath, clustering: Clustering | None = None
) -> None:
    """With the `clustering` that the maps are of, they get its names and its order."""
    note = "By our implementation of HMS's test."
    if clustering:
        note += f" Clusters by {METHOD_WORDS[clustering.settings.method]}."
        maps = {
            ": ".join(filter(None, [title_of(cluster), marked_name(cluster)])): maps[
                cluster.motif.id
            ]
            for cluster in in_order(clustering.clusters)
        }
    across, down = min(max(len(maps), 2), _ACROSS), -(-len(maps) // _ACROSS)
    pitch = (_LEFT + _SIDE, _HEAD + _LOGO + _SIDE + _FOOT)
    with house_style():
        figure = Figure((across * pitch[0] + 0.25, down * pitch[1] + _KEY))
        figure.set_visible(False)  # or seaborn draws it all again for each heatmap
        for number, (name, one) in enumerate(maps.items()):
            row, column = divmod(number, _ACROSS)
            _draw_map(figure, _LEFT + column * pitch[0], row * pitch[1], name, one)
        if maps:
            _draw_key(figure, down * pitch[1] + 0.15)
        else:
            place_text(figure, _LEFT, _KEY / 2, "There is no motif to map.")
        width, height = figure.get_size_inches()
        place_text(figure, _LEFT, height - 0.15, note, room=width - 2 * _LEFT, size=7, color=FAINT)
        figure.set_visible(True)
        save_figure(figure, [path])


def _draw_map(figure: Figure, left: float, top: float, name: str, one: DependencyMap) -> None:
    width, groups = one.motif.width, describe_groups(one.groups).replace(" ", ", ")
    place_text(figure, left, top + 0.22, f"{name} ({one.sites:,} sites)", weight="bold", room=_SIDE)
    note = f"joint: {groups}" if groups else "no dependent positions"
    place_text(figure, left, top + 0.39, note, size=7, color=FAINT, room=_SIDE)
    if not width:
        return
    logo = place_axes(figure, left, top + _HEAD, _SIDE, _LOGO - 0.05)
    draw_logo(logo, one.motif, start=1)
    logo.set(xticks=[], yticks=[0, 2])
    logo.set_ylabel("bits", labelpad=-3, color=FAINT, size=7)
    for column in (column for group in one.groups for column in group):
        logo.axvspan(column + 0.5, column + 1.5, color="#e6e6e6", linewidth=0, zorder=0)
    axes = place_axes(figure, left, top + _HEAD + _LOGO, _SIDE, _SIDE)
    distances = np.where(np.eye(width), np.nan, one.distances)
    axes.set_facecolor(NO_DATA)  # which shows where a cell is NaN
    labels = {"xticklabels": False, "yticklabels": False}
    seaborn.heatmap(distances, cmap=_COLOURS, norm=_SCALE, cbar=False, ax=axes, **labels)
    for i, j in np.argwhere(one.dependent).tolist():
        axes.add_artist(Rectangle((j, i), 1, 1, fill=False, color=INK, linewidth=0.6))
    step = 5 if width <= 30 else 10
    positions = np.array([1, *range(step, width + 1, step)])
    axes.set_xticks(positions - 0.5, map(str, positions))
    axes.set_yticks(positions - 0.5, map(str, positions))
    axes.set_ylabel("Position", labelpad=1)


def _draw_key(figure: Figure, top: float) -> None:
    axes = place_axes(figure, _LEFT, top, _SIDE, 0.1)
    key = figure.colorbar(
        ScalarMappable(_SCALE, _COLOURS), axes, orientation="horizontal", extend="max"
    )
    key.set_ticks([0, DEPENDENT, 2 * DEPENDENT])
    key.set_label("Distance from independence")
    note = f"Boxed: over {DEPENDENT}, and significant"
    place_text(figure, 2 * _LEFT + _SIDE, top + 0.05, note, size=7.5, color=FAINT)
