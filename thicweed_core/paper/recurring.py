"""Figure 4: families of motifs that recur across data sets."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from numpy.typing import NDArray

from thicweed_core.annotation.families import Family, Member, group_families, place_motif
from thicweed_core.annotation.summary import counted, marks_of, name_of, percent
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
from thicweed_core.plots.style import FAINT, house_style, place_axes, place_text
from thicweed_core.stores.clustering import Outline

MOST_WITH_LOGOS, MOST_EXAMPLES, MOST_IN_HEATMAP = 9, 4, 30

_COLUMNS = ("family", "datasets", "repeat", "match_id", "match_family", "dataset", "cluster")
_COLUMNS_OF_CLUSTER = ("size", "share", "consensus", "similarity", "label", "method")
_PER_ROW, _SHOWN_BASES, _MOST_LABELLED = 3, 32, 80
# In inches.
_GAP, _FAMILY_HEAD, _CELL, _NAMES, _HEATMAP_HEAD = 0.2, 0.22, 0.17, 1.5, 1.0
_LOGO_WIDTH = (PAGE_WIDTH - 2 * MARGIN + _GAP) / _PER_ROW - _GAP


def save_recurring(outlines: Mapping[str, Outline], stem: StrPath, note: str = "") -> list[Family]:
    """Write `stem`.png, .pdf and .tsv, from the clusters of each named data set."""
    found = [Member(name, each.peaks, c) for name, each in outlines.items() for c in each.clusters]
    methods = {name: outline.method for name, outline in outlines.items()}
    families = group_families(found)
    write_rows(f"{stem}.tsv", _COLUMNS + _COLUMNS_OF_CLUSTER, _rows(families, found, methods))
    note = f"{with_methods(note, methods.values())} {SCALE}"
    with house_style():
        finish(_figure(families, list(outlines)), stem, note)
    return families


def family_shares(families: list[Family], datasets: list[str]) -> NDArray[np.float64]:
    """The share of each data set's peaks (rows) in each family (columns)."""
    shares, rows = np.zeros((len(datasets), len(families))), {d: i for i, d in enumerate(datasets)}
    for column, family in enumerate(families):
        for member in family.members:
            shares[rows[member.dataset], column] += member.share
    return shares


def _rows(
    families: list[Family], found: list[Member], methods: Mapping[str, str]
) -> list[dict[str, object]]:
    """A row per cluster, by family. Those in no family come last."""
    rows = {}
    for family in families:
        about = {
            "family": family.name,
            "datasets": len(family.datasets),
            "repeat": "yes" if family.is_repeat else "no",
            "match_id": family.known and family.known.motif.id,
            "match_family": (family.known and family.known.family) or None,
        }
        for member in family.members:
            rows[member] = about | {"similarity": round(family.place(member.cluster).cosine, 3)}
    return [
        rows.get(each, {})
        | {
            "dataset": each.dataset,
            "cluster": each.cluster.number,
            "size": each.cluster.size,
            "share": round(each.share, 5),
            "consensus": each.cluster.core.consensus,
            "label": name_of(each.cluster) or None,
            "method": methods[each.dataset],
        }
        for each in dict.fromkeys([*rows, *found])
    ]


def _figure(families: list[Family], datasets: list[str]) -> Figure:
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
    """The largest cluster of each data set, and then the others."""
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
        detail = ", ".join([*marks_of(cluster), f"cluster {cluster.number}", percent(member.share)])
        logo(row, motif, member.dataset + variant * (cluster.kind == "motif"), detail)


def _in_frame(motif: Motif, placing: Alignment, middle: int) -> Motif:
    """The columns about `middle` of the window that a motif was laid on; flat beyond its ends."""
    oriented = motif.reverse_complement() if placing.reverse else motif
    columns = np.arange(_SHOWN_BASES) + middle - _SHOWN_BASES // 2 - placing.shift
    inside = (columns >= 0) & (columns < motif.width)
    shown = oriented.probabilities.take(columns, axis=0, mode="clip")
    return Motif(motif.id, np.where(inside[:, None], shown, 0.25), motif.sites)


def _draw_heatmap(
    figure: Figure, families: list[Family], datasets: list[str], top: float, height: float
) -> None:
    left = MARGIN + _NAMES
    width = min(PAGE_WIDTH - MARGIN - 0.3 - left, 2 * _CELL * len(families))
    axes = place_axes(figure, left, top, width, height)
    colours = LinearSegmentedColormap.from_list("share", ["#d3e2f2", "#5b8fc7", "#0a1f63"])
    labelled = len(datasets) <= _MOST_LABELLED
    mesh = axes.pcolormesh(
        np.ma.masked_equal(100 * family_shares(families, datasets), 0),
        cmap=colours.with_extremes(bad="#f5f5f5"),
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
    names = [one_line(name, 26) for name in datasets[::step]]
    axes.set_yticks(np.arange(0, len(datasets), step) + 0.5, names)
    axes.tick_params(length=0, pad=4)
    axes.spines[:].set_visible(False)
    bar = place_axes(figure, left, top + height + 0.18, 1.6, 0.08)
    key = figure.colorbar(mesh, bar, orientation="horizontal")
    key.set_ticks([1, 10, 100], labels=["≤1", "10", "100"])
    key.set_label("Share of the data set's peaks (%); grey is none")
