"""Figure 4: families of motifs that recur across data sets."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from matplotlib.colors import LinearSegmentedColormap, LogNorm

from thicweed_core.annotation import summary
from thicweed_core.annotation.families import Family, Member, group_families, in_frame, place_motif
from thicweed_core.annotation.summary import counted, has_share, name_of, percent, with_methods
from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.io.tsv import write_dicts
from thicweed_core.model.result import Cluster
from thicweed_core.motifs.labels import is_named
from thicweed_core.paper.logo_columns import LOGO_PITCH, SCALE
from thicweed_core.paper.page import NOTE_HEIGHT, PAGE_WIDTH, Page
from thicweed_core.results.clustering import Outline, read_outline
from thicweed_core.results.motifs import read_motifs
from thicweed_core.views.pages.prevalence import Measured, measure
from thicweed_core.views.plots.logo import put_named_logo
from thicweed_core.views.plots.sheet import MARGIN, NOTE, Box, Type
from thicweed_core.views.plots.style import house_style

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
) -> None:
    """Write `stem`.png, .pdf and .tsv. `controls` has each folder's FASTA file of them, if any."""
    outlines = {name: read_outline(folder) for name, folder in folders.items()}
    found = {n: summary.answering(read_motifs(folders[n]), o.clusters) for n, o in outlines.items()}
    families = group_families(found)
    measured = measure(families, folders, controls)
    families = [family for family in families if not family.is_flat]
    write_dicts(f"{stem}.tsv", _COLUMNS + _COLUMNS_OF_CLUSTER, _rows(families, outlines, measured))
    note = f"{with_methods(note, (each.method for each in outlines.values()))} {SCALE}"
    with house_style():
        _figure(families, measured).finish(stem, note)


def _rows(
    families: list[Family], outlines: Mapping[str, Outline], measured: Measured
) -> list[dict[str, object]]:
    """A row per cluster, by family. Those in no family come last."""
    rows: dict[tuple[str, Cluster], dict[str, object]] = {}
    for family in families:
        known = family.known
        for member in family.members:
            name, motif = member
            about = {
                "family": family.name,
                "datasets": len(family.variants),
                "match_id": known and known.motif.id,
                "match_family": (known and known.family) or None,
                "similarity": round(family.place(motif).cosine, 3),
                "share": round(_share(member, family, measured), 5),
            }
            led = [c for c in outlines[name].clusters if c is motif or c.lead == motif.number]
            rows |= {(name, cluster): about for cluster in led}
    everyone = [(name, cluster) for name, each in outlines.items() for cluster in each.clusters]
    return [
        rows.get((name, cluster), {})
        | {
            "repeat": "no" if summary.holds_site(cluster) else "yes",
            "dataset": name,
            "cluster": cluster.number,
            "size": cluster.size,
            "consensus": cluster.core.consensus,
            "label": name_of(cluster) or None,
            "method": outlines[name].method,
        }
        for name, cluster in dict.fromkeys([*rows, *everyone])
    ]


def _share(member: Member, family: Family, measured: Measured) -> float:
    known = measured[member.dataset].get(family)
    return (member.cluster if has_share(member.cluster) or not known else known).share.estimate


def _figure(families: list[Family], datasets: Measured) -> Page:
    recurring = [family for family in families if len(family.variants) > 1]
    drawn = recurring[:MOST_WITH_LOGOS]
    bands = [drawn[first : first + _PER_ROW] for first in range(0, len(drawn), _PER_ROW)]
    logos = [1 + max(len(_examples(family)) for family in band) for band in bands]
    tops = np.cumsum([0.45, *(_FAMILY_HEAD + LOGO_PITCH * n + 0.15 for n in logos)]).tolist()
    rows = _CELL * min(len(datasets), _MOST_LABELLED)
    sheet = Page(PAGE_WIDTH, tops[-1] + _HEATMAP_HEAD + rows + 0.65 + NOTE_HEIGHT)

    title = f"Families in two or more data sets{_part(len(drawn), len(recurring))}"
    sheet.head_part(MARGIN, 0.22, "A", title if drawn else f"{title}: none", PAGE_WIDTH)
    for band, top in zip(bands, tops, strict=False):
        for column, family in enumerate(band):
            _draw_family(sheet, family, datasets, MARGIN + column * (_LOGO_WIDTH + _GAP), top)
    mapped = families[:MOST_IN_HEATMAP]
    title = f"Families in each data set{_part(len(mapped), len(families))}"
    sheet.head_part(MARGIN, tops[-1] + 0.05, "B", title + ": none" * (not mapped), PAGE_WIDTH)
    if mapped:
        _draw_heatmap(sheet, mapped, datasets, tops[-1] + _HEATMAP_HEAD, rows)
    return sheet


def _part(shown: int, total: int) -> str:
    return f" (the first {shown} of {total})" if shown < total else ""


def _one_line(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


def _examples(family: Family) -> list[Member]:
    """The first member of each data set, and then the others."""
    largest = {member.dataset: member for member in reversed(family.members)}
    ranked = sorted(family.members, key=lambda member: member is not largest[member.dataset])
    return ranked[:MOST_EXAMPLES]


def _draw_family(sheet: Page, family: Family, measured: Measured, left: float, top: float) -> None:
    """All logos lie in register, on the strand of the known motif."""
    first, known = family.typical, family.known
    at = place_motif(known.motif, first) if known else None
    middle = (first.core_start + first.core_end) // 2
    if known and at:
        middle = at.shift + known.motif.width // 2

    shown = np.arange(_SHOWN_BASES) + middle - _SHOWN_BASES // 2

    def logo(row: int, motif: Motif, name: str, detail: str) -> None:
        if at and at.reverse:
            motif = motif.reverse_complement()
        box = Box(left, top + _FAMILY_HEAD + row * LOGO_PITCH, _LOGO_WIDTH, LOGO_PITCH)
        put_named_logo(sheet, box, motif, name, detail)

    sheet.write(left, top + 0.08, _one_line(family.name, 20), Type(9, weight="bold"), room=0.95)
    count = counted(len(family.variants), "data set")
    if (drawn := len({member.dataset for member in _examples(family)})) < len(family.variants):
        count = f"{drawn} of {count} drawn"
    sheet.write(left + _LOGO_WIDTH, top + 0.08, count, Type(7.5), align=1)
    if known and at:
        logo(0, in_frame(known.motif, at, shown), "Known motif", _one_line(known.motif.id, 22))
    else:
        sheet.write(left, top + _FAMILY_HEAD + LOGO_PITCH / 2, "no known motif", NOTE)
    for row, member in enumerate(_examples(family), 1):
        cluster = member.cluster
        motif = in_frame(cluster.motif, family.place(cluster), shown)
        variant = f": {cluster.label}" * (is_named(cluster.label) and cluster.label != family.name)
        share = _share(member, family, measured)
        facts = [summary.title_of(cluster).lower()] + [percent(share)] * (not math.isnan(share))
        detail = ", ".join(summary.marks_of(cluster) + facts)
        logo(row, motif, member.dataset + variant * (cluster.kind == "motif"), detail)


def _draw_heatmap(
    sheet: Page, families: list[Family], datasets: Measured, top: float, height: float
) -> None:
    left = MARGIN + _NAMES
    width = min(PAGE_WIDTH - MARGIN - 0.3 - left, 2 * _CELL * len(families))
    axes = sheet.chart(Box(left, top, width, height))
    colours = LinearSegmentedColormap.from_list("share", ["#f1f5fa", "#5b8fc7", "#0a1f63"])
    labelled = len(datasets) <= _MOST_LABELLED
    mesh = axes.pcolormesh(
        [[max(100 * each[f].share.estimate, 1) for f in families] for each in datasets.values()],
        cmap=colours,
        norm=LogNorm(1, 100, clip=True),
        edgecolors="white" if labelled else "none",
        linewidth=0.5,
    )
    axes.invert_yaxis()
    axes.xaxis.tick_top()
    labels = [_one_line(family.name, 20) for family in families]
    axes.set_xticks(np.arange(len(families)) + 0.5, labels, size=6.5)
    for label in axes.get_xticklabels():
        label.set(rotation=55, ha="left", va="center", rotation_mode="anchor")
    step = math.ceil(len(datasets) / _MOST_LABELLED)
    bare = {name for name, each in datasets.items() if not each[families[0]].controls}
    names = [_one_line(name, 26) + "*" * (name in bare) for name in datasets]
    axes.set_yticks(np.arange(0, len(datasets), step) + 0.5, names[::step])
    axes.tick_params(length=0, pad=4)
    axes.spines[:].set_visible(False)
    bar = sheet.chart(Box(left, top + height + 0.18, 1.6, 0.08))
    key = sheet.picture.colorbar(mesh, bar, orientation="horizontal")
    key.set_ticks([1, 10, 100], labels=["≤1", "10", "100"])
    key.set_label("Share of peaks (%)" + "; * has no controls" * bool(bare), loc="left")
