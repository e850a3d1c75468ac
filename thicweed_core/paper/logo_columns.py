"""Figures 5 and 6: columns of logos, one for each data set or each finder."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from thicweed_core.annotation import summary
from thicweed_core.annotation.summary import counted, name_of, percent, with_methods
from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.reader import read_motifs
from thicweed_core.io.tsv import write_dicts
from thicweed_core.model.result import Cluster
from thicweed_core.motifs.database import Database
from thicweed_core.motifs.labels import label_motifs
from thicweed_core.motifs.match import Match
from thicweed_core.motifs.search import match_motifs
from thicweed_core.paper.page import NOTE_HEIGHT, Page
from thicweed_core.results.clustering import Outline
from thicweed_core.views.plots.logo import put_named_logo, shown_columns
from thicweed_core.views.plots.sheet import MARGIN, NOTE, Box, Type

SCALE = "Logos span 0 to 2 bits."
MOST_LOGOS = 25  # in a column
LOGO_PITCH = 0.5  # inches, as are the next

_HEAD, _GAP, _PER_BASE, _LEAST_WIDTH = 0.42, 0.22, 0.05, 1.5
_PER_ROW = 4
_MATCH_COLUMNS = ("consensus", "match", "match_id", "match_q_value")


class LogoList(NamedTuple):
    title: str
    subtitle: str
    entries: list[tuple[Motif, str, str]]  # each with its name and a detail


def save_factors(outlines: Mapping[str, Outline], stem: StrPath, note: str = "") -> None:
    """Write Figure 5 as `stem`.png, .pdf and .tsv, with a column for each named clustering."""
    lists = [_cluster_list(name, each, turned=False) for name, each in outlines.items()]
    rows = [
        {"dataset": name, "cluster": c.number, "size": c.size, "kind": c.kind}
        | {"share": round(c.size / outline.peaks, 5), "method": outline.method}
        | _named(c.core, c.match, name_of(c))
        for name, outline in outlines.items()
        for c in outline.clusters
    ]
    names = ("dataset", "cluster", "size", "share", "kind", *_MATCH_COLUMNS, "label", "method")
    write_dicts(f"{stem}.tsv", names, rows)
    note = with_methods(note, (each.method for each in outlines.values()))
    _sheet(lists, "").finish(stem, f"{note} {SCALE}")


def save_finders(
    title: str,
    outline: Outline,
    files: Mapping[str, StrPath],
    database: Database,
    stem: StrPath,
    note: str = "",
) -> None:
    """Write Figure 6: the clusters, and beside them each labelled MEME or JASPAR file."""
    lists, ours = [_cluster_list("THiCweed", outline, turned=True)], {"method": outline.method}
    rows = [
        {"finder": "THiCweed", "rank": c.number} | ours | _named(c.core, c.match, name_of(c))
        for c in outline.clusters
    ]
    for finder, path in files.items():
        motifs, entries = read_motifs(path), []
        best = [next(iter(matches), None) for matches in match_motifs(motifs, database)]
        labels = label_motifs(motifs, database)
        for rank, (motif, match, label) in enumerate(zip(motifs, best, labels, strict=True), 1):
            rows.append({"finder": finder, "rank": rank} | _named(motif, match, label.text))
            name = f"{rank}. {label.text}"
            entries.append((_turned(motif, match), name, counted(motif.sites, "site")))
        lists.append(LogoList(finder, counted(len(motifs), "motif"), entries))
    names = ("finder", "rank", "motif", "sites", *_MATCH_COLUMNS, "label", "method")
    write_dicts(f"{stem}.tsv", names, rows)
    _sheet(lists, title).finish(stem, f"{with_methods(note, [outline.method])} {SCALE}")


def _cluster_list(title: str, outline: Outline, *, turned: bool) -> LogoList:
    total, shown = outline.peaks, shown_columns(outline)

    def entry(cluster: Cluster) -> tuple[Motif, str, str]:
        motif = cluster.motif.trimmed(shown.start, shown.stop)
        motif = _turned(motif, cluster.match) if turned else motif
        facts = [*summary.marks_of(cluster), f"{cluster.size:,} ({percent(cluster.size / total)})"]
        return motif, f"{cluster.number}. {name_of(cluster)}", ", ".join(facts)

    subtitle = counted(total, "peak")
    if rest := total - sum(each.size for each in filter(summary.holds_site, outline.clusters)):
        subtitle += f", {percent(rest / total)} in no motif's cluster"
    return LogoList(title, subtitle, list(map(entry, summary.in_order(outline.clusters))))


def _turned(motif: Motif, match: Match | None) -> Motif:
    return motif.reverse_complement() if match and match.reverse else motif


def _named(motif: Motif, match: Match | None, label: str) -> dict[str, object]:
    known = (match.name, match.motif.id, match.q_value) if match else ()
    cells = dict(zip(_MATCH_COLUMNS, (motif.consensus, *known), strict=False))
    return {"motif": motif.id, "sites": motif.sites, "label": label or None, **cells}


def _sheet(lists: Sequence[LogoList], title: str) -> Page:
    """Letters are equally wide in every list."""
    sheet = Page(5)  # at least, for the note
    top = sheet.write_paragraph(0.1, title, Type(11, weight="bold"))
    for band in (lists[first : first + _PER_ROW] for first in range(0, len(lists), _PER_ROW)):
        left = MARGIN
        for each in band:
            left = _draw_list(sheet, each, left, top) + _GAP
        sheet.width = max(sheet.width, left - _GAP + MARGIN)
        top += _HEAD + LOGO_PITCH * min(max(len(each.entries) for each in band), MOST_LOGOS) + 0.15
    sheet.height = top + NOTE_HEIGHT
    return sheet


def _draw_list(sheet: Page, logos: LogoList, left: float, top: float) -> float:
    """Returns its right edge."""
    entries = logos.entries[:MOST_LOGOS]
    width = max([_LEAST_WIDTH, *(_PER_BASE * motif.width for motif, *_ in entries)])
    sheet.write(left, top + 0.1, logos.title, Type(9, weight="bold"), room=width)
    subtitle = logos.subtitle + f"; the first {MOST_LOGOS}" * (len(logos.entries) > MOST_LOGOS)
    sheet.write(left, top + 0.27, subtitle, NOTE, room=width)
    for row, entry in enumerate(entries):
        box = Box(left, top + _HEAD + row * LOGO_PITCH, width, LOGO_PITCH)
        put_named_logo(sheet, box, *entry, columns=round(width / _PER_BASE))
    return left + width
