"""Figure 4: families of motifs that recur across data sets."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure

from thicweed_core.annotation.families import (
    Family,
    Member,
    group_families,
    members_of,
    place_motif,
)
from thicweed_core.annotation.summary import (
    counted,
    holds_site,
    is_partner,
    marks_of,
    name_of,
    percent,
    title_of,
)
from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.motifs.alignment import Alignment
from thicweed_core.motifs.labels import is_named
from thicweed_core.paper.logo_columns import LOGO_PITCH, SCALE, labelled_logo
from thicweed_core.paper.page import (
    MARGIN,
    NOTE_HEIGHT,
    PAGE_WIDTH,
    finish,
    head_part,
    one_line,
    with_methods,
    write_rows,
)
from thicweed_core.results.clustering import read_outline, read_partners
from thicweed_core.views.pages.prevalence import Gauge, Prevalence
from thicweed_core.views.plots.style import FAINT, house_style, place_axes, place_text

MOST_WITH_LOGOS, MOST_EXAMPLES, MOST_IN_HEATMAP = 9, 4, 30

_COLUMNS = ("family", "datasets", "repeat", "match_id", "match_family", "dataset", "cluster")
_COLUMNS_OF_CLUSTER = ("size", "share", "consensus", "similarity", "label", "method")
_PER_ROW, _SHOWN_BASES, _MOST_LABELLED = 3, 32, 80
# In inches.
_GAP, _FAMILY_HEAD, _CELL, _NAMES, _HEATMAP_HEAD = 0.2, 0.22, 0.17, 1.5, 1.0
_LOGO_WIDTH = (PAGE_WIDTH - 2 * MARGIN + _GAP) / _PER_ROW - _GAP


def save_recurring(
    folders: Mapping[str, Path],
    stem: StrPath,
    note: str = "",
    controls: Sequence[StrPath | None] = (),
) -> list[Family]:
    """Write `stem`.png, .pdf and .tsv. `controls` has each folder's FASTA file of them, if any."""
    found, methods = [], {}
    for name, folder in folders.items():
        outline = read_outline(folder)
        found += members_of(name, outline.peaks, outline.clusters + read_partners(folder))
        methods[name] = outline.method
    families = [family for family in group_families(found) if not family.is_flat]
    write_rows(f"{stem}.tsv", _COLUMNS + _COLUMNS_OF_CLUSTER, _rows(families, found, methods))
    gauge = Gauge(families[:MOST_IN_HEATMAP])
    measured = map(gauge.measure, folders.values(), controls or [None] * len(folders))
    note = f"{with_methods(note, methods.values())} {SCALE}"
    with house_style():
        finish(_figure(families, dict(zip(folders, measured, strict=True))), stem, note)
    return families


def _rows(
    families: list[Family], found: list[Member], methods: Mapping[str, str]
) -> list[dict[str, object]]:
    """A row per cluster, by family. Those in no family come last."""
    rows = {}
    for family in families:
        known = family.known
        about = {
            "family": family.name,
            "datasets": len(family.datasets),
            "match_id": known and known.motif.id,
            "match_family": (known and known.family) or None,
        }
        for member in family.members:
            rows[member] = about | {"similarity": round(family.place(member.cluster).cosine, 3)}
    return [
        rows.get(each, {})
        | {
            "repeat": "no" if holds_site(each.cluster) else "yes",
            "dataset": each.dataset,
            "cluster": each.cluster.number,
            "size": each.cluster.size,
            "share": round(each.share, 5),
            "consensus": each.cluster.core.consensus,
            "label": name_of(each.cluster) or None,
            "method": methods[each.dataset],
        }
        for each in dict.fromkeys([*rows, *found])
        if not is_partner(each.cluster)
    ]


def _figure(families: list[Family], datasets: Mapping[str, Prevalence]) -> Figure:
    recurring = [family for family in families if len(family.datasets) > 1]
    drawn = recurring[:MOST_WITH_LOGOS]
    bands = [drawn[first : first + _PER_ROW] for first in range(0, len(drawn), _PER_ROW)]
    logos = [1 + max(len(_examples(family)) for family in band) for band in bands]
    tops = np.cumsum([0.45, *(_FAMILY_HEAD + LOGO_PITCH * n + 0.15 for n in logos)]).tolist()
    rows = _CELL * min(len(datasets), _MOST_LABELLED)
    figure = Figure((PAGE_WIDTH, tops[-1] + _HEATMAP_HEAD + rows + 0.65 + NOTE_HEIGHT))

    title = f"Families in two or more data sets{_part(len(drawn), len(recurring))}"
    head_part(figure, MARGIN, 0.22, "A", title if drawn else f"{title}: none", PAGE_WIDTH)
    for band, top in zip(bands, tops, strict=False):
        for column, family in enumerate(band):
            _draw_family(figure, family, MARGIN + column * (_LOGO_WIDTH + _GAP), top)
    mapped = families[:MOST_IN_HEATMAP]
    title = f"Families in each data set{_part(len(mapped), len(families))}"
    head_part(figure, MARGIN, tops[-1] + 0.05, "B", title + ": none" * (not mapped), PAGE_WIDTH)
    if mapped:
        _draw_heatmap(figure, mapped, datasets, tops[-1] + _HEATMAP_HEAD, rows)
    return figure


def _part(shown: int, total: int) -> str:
    return f" (the first {shown} of {total})" if shown < total else ""


def _label(family: Family) -> str:
    return one_line(family.name, 20)


def _examples(family: Family) -> list[Member]:
    """The first member of each data set, and then the others."""
    largest = {member.dataset: member for member in reversed(family.members)}
    ranked = sorted(family.members, key=lambda member: member is not largest[member.dataset])
    return ranked[:MOST_EXAMPLES]


def _draw_family(figure: Figure, family: Family, left: float, top: float) -> None:
    """All logos lie in register, on the strand of the known motif."""
    first, known = family.members[0].cluster, family.known
    at = place_motif(known.motif, first) if known else None
    middle = (first.core_start + first.core_end) // 2
    if known and at:
        middle = at.shift + known.motif.width // 2

    def logo(row: int, motif: Motif, name: str, detail: str) -> None:
        if at and at.reverse:
            motif = motif.reverse_complement()
        place = (left, top + _FAMILY_HEAD + row * LOGO_PITCH, _LOGO_WIDTH)
        labelled_logo(figure, *place, motif, name, detail)

    place_text(figure, left, top + 0.08, _label(family), room=0.95, weight="bold", size=9)
    count = counted(len(family.datasets), "data set")
    if (drawn := len({member.dataset for member in _examples(family)})) < len(family.datasets):
        count = f"{drawn} of {count} drawn"
    place_text(figure, left + _LOGO_WIDTH, top + 0.08, count, ha="right", size=7.5)
    if known and at:
        logo(0, _in_frame(known.motif, at, middle), "Known motif", one_line(known.motif.id, 22))
    else:
        middle_of_row = top + _FAMILY_HEAD + LOGO_PITCH / 2
        place_text(figure, left, middle_of_row, "no known motif", color=FAINT, style="italic")
    for row, member in enumerate(_examples(family), 1):
        cluster = member.cluster
        motif = _in_frame(cluster.motif, family.place(cluster), middle)
        variant = f": {cluster.label}" * (is_named(cluster.label) and cluster.label != family.name)
        detail = ", ".join([*marks_of(cluster), title_of(cluster).lower(), percent(member.share)])
        logo(row, motif, member.dataset + variant * (cluster.kind == "motif"), detail)


def _in_frame(motif: Motif, placing: Alignment, middle: int) -> Motif:
    """The columns about `middle` of the window that a motif was laid on; flat beyond its ends."""
    oriented = motif.reverse_complement() if placing.reverse else motif
    columns = np.arange(_SHOWN_BASES) + middle - _SHOWN_BASES // 2 - placing.shift
    inside = (columns >= 0) & (columns < motif.width)
    shown = oriented.probabilities.take(columns, axis=0, mode="clip")
    return Motif(motif.id, np.where(inside[:, None], shown, 0.25), motif.sites)


def _draw_heatmap(
    figure: Figure,
    families: list[Family],
    datasets: Mapping[str, Prevalence],
    top: float,
    height: float,
) -> None:
    left = MARGIN + _NAMES
    width = min(PAGE_WIDTH - MARGIN - 0.3 - left, 2 * _CELL * len(families))
    axes = place_axes(figure, left, top, width, height)
    colours = LinearSegmentedColormap.from_list("share", ["#f1f5fa", "#5b8fc7", "#0a1f63"])
    labelled = len(datasets) <= _MOST_LABELLED
    mesh = axes.pcolormesh(
        np.maximum([100 * each.excess for each in datasets.values()], 1),
        cmap=colours,
        norm=LogNorm(1, 100, clip=True),
        edgecolors="white" if labelled else "none",
        linewidth=0.5,
    )
    axes.invert_yaxis()
    axes.xaxis.tick_top()
    axes.set_xticks(np.arange(len(families)) + 0.5, map(_label, families), size=6.5)
    for label in axes.get_xticklabels():
        label.set(rotation=55, ha="left", va="center", rotation_mode="anchor")
    step = math.ceil(len(datasets) / _MOST_LABELLED)
    names = [one_line(name, 26) + "*" * (not each.controls) for name, each in datasets.items()]
    axes.set_yticks(np.arange(0, len(datasets), step) + 0.5, names[::step])
    axes.tick_params(length=0, pad=4)
    axes.spines[:].set_visible(False)
    bar = place_axes(figure, left, top + height + 0.18, 1.6, 0.08)
    key = figure.colorbar(mesh, bar, orientation="horizontal")
    key.set_ticks([1, 10, 100], labels=["≤1", "10", "100"])
    bare = any(not each.controls for each in datasets.values())
    key.set_label("Peaks with a site, less controls (%)" + "; * has no controls" * bare, loc="left")
