"""HMS's dependency heatmap, under the logo of each motif."""

from collections.abc import Mapping

import numpy as np
import seaborn
from matplotlib.patches import Rectangle

from thicweed_core.annotation.summary import in_order, marked_name, title_of, with_methods
from thicweed_core.base.errors import StrPath
from thicweed_core.finders.dependency import DEPENDENT, DependencyMap, describe_groups
from thicweed_core.model.result import Clustering
from thicweed_core.views.plots.logo import mark_bits, put_logo
from thicweed_core.views.plots.sheet import NOTE, Box, Sheet, Type
from thicweed_core.views.plots.style import INK, NO_DATA, house_style

_ACROSS = 4  # motifs
_SIDE, _LOGO, _LEFT, _HEAD, _FOOT, _KEY = 2.0, 0.45, 0.5, 0.55, 0.3, 0.95  # inches


def draw_dependencies(
    maps: Mapping[str, DependencyMap], path: StrPath, clustering: Clustering | None = None
) -> None:
    """With the `clustering` that the maps are of, they get its names and its order."""
    note = f"Boxed: over {DEPENDENT}, and significant. By our implementation of HMS's test."
    if clustering:
        note, clusters = with_methods(note, [clustering.settings.method]), clustering.clusters
        names = {c: ": ".join(filter(None, [title_of(c), marked_name(c)])) for c in clusters}
        maps = {names[cluster]: maps[cluster.motif.id] for cluster in in_order(clusters)}
    across, down = min(max(len(maps), 2), _ACROSS), -(-len(maps) // _ACROSS)
    width, height = _LEFT + _SIDE, _HEAD + _LOGO + _SIDE + _FOOT
    sheet = Sheet(across * width + 0.25, down * height + _KEY)
    with house_style():
        sheet.picture.set_visible(False)  # or seaborn draws it all again for each heatmap
        for number, (name, one) in enumerate(maps.items()):
            row, column = divmod(number, _ACROSS)
            _draw_map(sheet, _LEFT + column * width, row * height, name, one)
        if meshes := [axes.collections[0] for axes in sheet.picture.axes]:
            place = sheet.chart(Box(_LEFT, down * height + 0.1, _SIDE, 0.1))
            key = sheet.picture.colorbar(meshes[0], place, orientation="horizontal", extend="max")
            key.set_ticks([0, DEPENDENT, 2 * DEPENDENT])
            key.set_label("Distance from independence")
        sheet.write_paragraph(sheet.height - 0.35, note if maps else "There is no motif to map.")
        sheet.picture.set_visible(True)
    sheet.save([path])


def _draw_map(sheet: Sheet, left: float, top: float, name: str, one: DependencyMap) -> None:
    width, groups = one.motif.width, describe_groups(one.groups).replace(" ", ", ")
    sheet.write(
        left, top + 0.22, f"{name} ({one.sites:,} sites)", Type(8, weight="bold"), room=_SIDE
    )
    note = f"joint: {groups}" if groups else "no dependent positions"
    sheet.write(left, top + 0.39, note, NOTE, room=_SIDE)
    if not width:
        return
    box, step = Box(left, top + _HEAD, _SIDE, _LOGO - 0.05), _SIDE / width
    for column in (column for group in one.groups for column in group):
        sheet.polygon(box._replace(left=left + column * step, width=step).corners, "#e6e6e6")
    mark_bits(put_logo(sheet, box, one.motif))
    axes = sheet.chart(Box(left, top + _HEAD + _LOGO, _SIDE, _SIDE))
    distances = np.where(np.eye(width), np.nan, one.distances)
    seaborn.heatmap(distances, cmap="OrRd", vmin=0, vmax=2 * DEPENDENT, cbar=False, ax=axes)
    for i, j in np.argwhere(one.dependent).tolist():
        axes.add_artist(Rectangle((j, i), 1, 1, fill=False, color=INK, linewidth=0.6))
    step = 5 if width <= 30 else 10
    positions = np.array([1, *range(step, width + 1, step)])
    axes.set_xticks(positions - 0.5, map(str, positions), rotation=0)
    axes.set_yticks(positions - 0.5, map(str, positions), rotation=0)
    axes.set(ylabel="Position", facecolor=NO_DATA)  # which shows where a cell is NaN
