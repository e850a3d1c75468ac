"""Figures 5 and 6: columns of logos, one for each data set or each finder."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

from thicweed_core.annotation.summary import (
    counted,
    in_order,
    marks_of,
    name_of,
    percent,
    with_methods,
)
from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.reader import read_motifs
from thicweed_core.model.result import Cluster
from thicweed_core.motifs.database import Database
from thicweed_core.motifs.labels import label_motifs
from thicweed_core.motifs.match import Match
from thicweed_core.motifs.search import match_motifs
from thicweed_core.paper.page import (
    MARGIN,
    NOTE_HEIGHT,
    finish,
    one_line,
    write_rows,
)
from thicweed_core.results.clustering import Outline
from thicweed_core.views.plots.logo import draw_logo, shown_columns
from thicweed_core.views.plots.style import FAINT, house_style, place_axes, place_text

SCALE = "Logos span 0 to 2 bits."
MOST_LOGOS = 25  # in a column
LOGO_PITCH = 0.5  # inches, as are the next

_LOGO_HEIGHT, _HEAD, _GAP, _PER_BASE, _LEAST_WIDTH = 0.32, 0.42, 0.22, 0.05, 1.5
_PER_ROW = 4
_MATCH_COLUMNS = ("consensus", "match", "match_id", "match_q_value")


class Entry(NamedTuple):
    motif: Motif
    name: str
    detail: str


class LogoList(NamedTuple):
    title: str
    subtitle: str
    entries: list[Entry]

    @property
    def bases(self) -> int:
        """The columns of each logo. Letters are equally wide in every list."""
        widths = [entry.motif.width for entry in self.entries[:MOST_LOGOS]]
        return max([round(_LEAST_WIDTH / _PER_BASE), *widths])


def save_factors(outlines: Mapping[str, Outline], stem: StrPath, note: str = "") -> None:
    """Write Figure 5 as `stem`.png, .pdf and .tsv, with a column for each named clustering."""
    lists = [_cluster_list(name, each, turned=False) for name, each in outlines.items()]
    rows = [
        {"dataset": name, "cluster": c.number, "size": c.size, "kind": c.kind}
        | {"share": round(c.size / outline.peaks, 5)}
        | _match_cells(c.core, c.match)
        | {"label": name_of(c) or None, "method": outline.method}
        for name, outline in outlines.items()
        for c in outline.clusters
    ]
    names = ("dataset", "cluster", "size", "share", "kind", *_MATCH_COLUMNS, "label", "method")
    write_rows(f"{stem}.tsv", names, rows)
    note = with_methods(note, (each.method for each in outlines.values()))
    with house_style():
        finish(_figure(lists, ""), stem, f"{note} {SCALE}")


def save_finders(
    title: str,
    outline: Outline,
    files: Mapping[str, StrPath],
    database: Database,
    stem: StrPath,
    note: str = "",
) -> None:
    """Write Figure 6: the clusters, and beside them each labelled MEME or JASPAR file."""
    lists = [_cluster_list("THiCweed", outline, turned=True)]
    method = outline.method
    rows = [
        _finder_row("THiCweed", c.number, c.core, c.match, name_of(c)) | {"method": method}
        for c in outline.clusters
    ]
    for finder, path in files.items():
        motifs, entries = read_motifs(path), []
        best = [next(iter(matches), None) for matches in match_motifs(motifs, database)]
        labels = label_motifs(motifs, database)
        for rank, (motif, match, label) in enumerate(zip(motifs, best, labels, strict=True), 1):
            rows.append(_finder_row(finder, rank, motif, match, label.text))
            name = _numbered(rank, label.text)
            entries.append(Entry(_turned(motif, match), name, counted(motif.sites, "site")))
        lists.append(LogoList(finder, counted(len(motifs), "motif"), entries))
    names = ("finder", "rank", "motif", "sites", *_MATCH_COLUMNS, "label", "method")
    write_rows(f"{stem}.tsv", names, rows)
    note = with_methods(note, [method])
    with house_style():
        finish(_figure(lists, title), stem, f"{note} {SCALE}")


def labelled_logo(
    figure: Figure,
    left: float,
    top: float,
    width: float,
    motif: Motif,
    name: str,
    detail: str,
) -> None:
    """A logo from 0 to 2 bits under a line of text, `LOGO_PITCH` high in all."""
    room = max(width - 0.055 * len(detail), 0.4)
    place_text(figure, left, top + 0.07, one_line(name, round(room / 0.04)), room=room, size=7)
    place_text(figure, left + width, top + 0.07, detail, ha="right", size=6.5, color=FAINT)
    axes = place_axes(figure, left, top + 0.14, width, _LOGO_HEIGHT)
    draw_logo(axes, motif)
    axes.set_axis_off()  # ticks take most of the time that a logo costs
    axes.plot([0, 0, 1], [1, 0, 0], color=FAINT, lw=0.4, clip_on=False, transform=axes.transAxes)


def _cluster_list(title: str, outline: Outline, *, turned: bool) -> LogoList:
    total, shown = outline.peaks, shown_columns(outline)

    def entry(cluster: Cluster) -> Entry:
        motif = cluster.motif.trimmed(shown.start, shown.stop)
        return Entry(
            _turned(motif, cluster.match) if turned else motif,
            _numbered(cluster.number, name_of(cluster)),
            ", ".join([*marks_of(cluster), f"{cluster.size:,} ({percent(cluster.size / total)})"]),
        )

    subtitle = counted(total, "peak")
    if outline.without_motif:
        subtitle += f", {percent(outline.without_motif / total)} in no motif's cluster"
    return LogoList(title, subtitle, list(map(entry, in_order(outline.clusters))))


def _numbered(number: int, label: str) -> str:
    return f"{number}: {label}" if label else str(number)


def _turned(motif: Motif, match: Match | None) -> Motif:
    return motif.reverse_complement() if match and match.reverse else motif


def _finder_row(
    finder: str, rank: int, motif: Motif, match: Match | None, label: str
) -> dict[str, object]:
    about = {"finder": finder, "rank": rank, "motif": motif.id, "sites": motif.sites}
    return about | _match_cells(motif, match) | {"label": label or None}


def _match_cells(motif: Motif, match: Match | None) -> dict[str, object]:
    known = (match.name, match.motif.id, match.q_value) if match else ()
    return dict(zip(_MATCH_COLUMNS, (motif.consensus, *known), strict=False))


def _figure(lists: Sequence[LogoList], title: str) -> Figure:
    bands = [lists[first : first + _PER_ROW] for first in range(0, len(lists), _PER_ROW)]
    logos = [max(min(max(len(each.entries), 1), MOST_LOGOS) for each in band) for band in bands]
    heights = [_HEAD + LOGO_PITCH * count + 0.15 for count in logos]
    tops = np.cumsum([0.42 if title else 0.12, *heights]).tolist()
    width = max(sum(_PER_BASE * each.bases + _GAP for each in band) - _GAP for band in bands)
    width = max(width, 4.5)  # room for the note
    figure = Figure((width + 2 * MARGIN, tops[-1] + NOTE_HEIGHT - 0.1))
    place_text(figure, MARGIN, 0.22, one_line(title, 120), room=width, weight="bold", size=11)
    for band, top in zip(bands, tops, strict=False):
        left = MARGIN
        for each in band:
            _draw_list(figure, each, left, top)
            left += _PER_BASE * each.bases + _GAP
    return figure


def _draw_list(figure: Figure, logos: LogoList, left: float, top: float) -> None:
    width = _PER_BASE * logos.bases
    place_text(figure, left, top + 0.1, one_line(logos.title), room=width, weight="bold", size=9)
    subtitle = logos.subtitle + f"; the first {MOST_LOGOS}" * (len(logos.entries) > MOST_LOGOS)
    place_text(figure, left, top + 0.27, subtitle, room=width, color=FAINT, size=7.5)
    for row, (motif, name, detail) in enumerate(logos.entries[:MOST_LOGOS]):
        spare = logos.bases - motif.width
        sides = ((spare // 2, spare - spare // 2), (0, 0))
        centred = Motif(motif.id, np.pad(motif.probabilities, sides, constant_values=0.25), 0)
        labelled_logo(figure, left, top + _HEAD + row * LOGO_PITCH, width, centred, name, detail)
