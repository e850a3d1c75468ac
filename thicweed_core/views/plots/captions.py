"""What the pictures of a clustering say: of the whole, and of each cluster."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from thicweed_core.annotation.summary import (
    METHOD_WORDS,
    UBIQUITOUS,
    answer_of,
    counted_controls,
    fold,
    grouped,
    has_share,
    is_doubtful,
    is_merged,
    leftover_name,
    marks_of,
    merge_note,
    name_of,
    percent,
    title_of,
)
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.views.plots.sheet import Box, Pen, Sheet, Type
from thicweed_core.views.plots.style import FAINT, INK

CAPTION_WIDTH = 1.75  # inches, like all lengths here
LINE = 0.14
NOTE = Type(7, FAINT)

OWN_COLOUR, FLAG_COLOUR = "#0c7a3b", "#a8480b"
_GROUP_BAR = Pen("#8fa3bd", 2)
_FIGURES = Type(7.5)
_LONGEST_NAME = 60


def write_answer(sheet: Sheet, top: float, clustering: Clustering) -> float:
    """Write what was found, and what it cannot say. Returns where the text ends."""
    answer = answer_of(clustering)
    top = write_paragraph(sheet, top, answer.headline, Type(8.5))
    top = write_paragraph(sheet, top, answer.detail, Type(7.5))
    return write_paragraph(sheet, top, " ".join(answer.caveats), Type(7.5, FLAG_COLOUR))


def write_paragraph(sheet: Sheet, top: float, text: str, type: Type = NOTE) -> float:
    pitch = type.size / 50
    for line in type.wrap(text, sheet.room):
        sheet.write(sheet.margin, top + pitch / 2, line, type, room=sheet.room)
        top += pitch
    return top


def write_notes(sheet: Sheet, top: float, clustering: Clustering, notes: Iterable[str]) -> None:
    """End the sheet with the notes and the method."""
    method = f"Clusters by {METHOD_WORDS[clustering.settings.method]}."
    sheet.height = write_paragraph(sheet, top, " ".join([*notes, method])) + sheet.margin / 2


def caption_notes(clustering: Clustering, *, bars: bool) -> list[str]:
    """The key to `write_caption`, and to `draw_group_bars`."""
    notes, answer = ["Each peak is sorted into one cluster."], answer_of(clustering)
    if any(map(has_share, answer.motifs)):
        notes.append(f"A motif's share is of all peaks, beyond what {answer.baseline}.")
    notes += [merge_note(cluster) for cluster in clustering.clusters if is_merged(cluster)]
    notes += [UBIQUITOUS] * any(each.ubiquitous for each in answer.motifs)
    if any(fold(cluster.enrichment) for cluster in clustering.clusters):
        controls = counted_controls(clustering.controls, clustering.against)
        notes.append(f"Enrichment is over {controls}.")
    if bars and any(len(group) > 1 for group in grouped(clustering.clusters)):
        notes.append("A bar at the left joins variants of one motif.")
    return notes


def caption_of(clustering: Clustering, cluster: Cluster | None) -> list[tuple[str, Type]]:
    """A cluster's name, its size, its motif's share and its facts; or those of a partner.

    None stands for cluster 0.
    """
    if cluster is None:
        name = leftover_name(clustering.against), Type(8.5, FAINT, "bold")
        return [name, _size("Cluster 0", len(clustering.members(0)), clustering)]
    motif = clustering.motifs[cluster.lead - 1] if cluster.lead else cluster
    lines = [headline_of(cluster)]
    if not has_share(cluster):
        title = title_of(cluster) * (title_of(cluster) != lines[0][0])
        lines.append(_size(title, cluster.size, clustering))
    if has_share(motif) and not is_merged(cluster):
        lines.append((f"{title_of(motif)}: in {percent(motif.share.estimate)} of all", _FIGURES))
    return [*lines, facts_of(cluster)]


def _size(title: str, size: int, clustering: Clustering) -> tuple[str, Type]:
    count = f"{size:,} ({percent(size / len(clustering.labels))})"
    return f"{title}: {count}" if title else count, _FIGURES


def write_caption(
    sheet: Sheet, left: float, middle: float, clustering: Clustering, cluster: Cluster | None
) -> None:
    """Write `caption_of` as a block of `CAPTION_WIDTH`."""
    (name, type), *others = caption_of(clustering, cluster)
    lines = [(line, type) for line in _two_lines(name, type)] + [x for x in others if x[0]]
    for index, (line, type) in enumerate(lines):
        sheet.write(
            left, middle + LINE * (index - (len(lines) - 1) / 2), line, type, room=CAPTION_WIDTH
        )


def write_across(sheet: Sheet, top: float, phrases: Iterable[tuple[str, Type]]) -> float:
    """Write phrases one after another, on as many lines as they need. Returns where they end."""
    used = 0.0
    for phrase, type in phrases:
        for line in type.wrap(phrase, sheet.room):
            if used and used + type.width(line) > sheet.room:
                top, used = top + LINE, 0.0
            sheet.write(sheet.margin + used, top + LINE / 2, line, type, room=sheet.room)
            used += type.width(line) + 0.1
    return top + LINE


def headline_of(cluster: Cluster) -> tuple[str, Type]:
    name = " ".join(name_of(cluster).split()) or title_of(cluster)
    name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    colour = OWN_COLOUR if cluster.own else INK if cluster.kind == "motif" else FLAG_COLOUR
    return name, Type(8.5, colour, "bold")


def facts_of(cluster: Cluster) -> tuple[str, Type]:
    enrichment, marks = fold(cluster.enrichment), marks_of(cluster)
    own = sum(part.size for part in cluster.parts if part.own)
    facts = marks + ["own site"] * bool(cluster.own)
    facts += [f"{percent(own / max(cluster.size, 1))} own site"] * (0 < own < cluster.size)
    facts += [enrichment if marks else f"enrichment {enrichment}"] * bool(enrichment)
    colour = FLAG_COLOUR if is_doubtful(cluster) else OWN_COLOUR if cluster.own else FAINT
    return ", ".join(facts), Type(7.5, colour)


def draw_group_bars(sheet: Sheet, clustering: Clustering, rows: Mapping[int, Box]) -> None:
    """Join neighbouring variants. `rows` has the place of each cluster by number, top down."""
    groups = {cluster.number: cluster.group or cluster.number for cluster in clustering.clusters}
    for (upper, above), (lower, below) in pairwise(rows.items()):
        if groups[upper] == groups[lower]:
            x = sheet.margin - 0.08
            sheet.line([(x, above.top + 0.05), (x, below.bottom - 0.05)], _GROUP_BAR)


def _two_lines(name: str, type: Type) -> list[str]:
    """Break a long name before its bracket, or else near its middle."""
    breaks = [place for place, letter in enumerate(name) if letter in " /"]
    if type.width(name) <= 1.1 * CAPTION_WIDTH or not breaks:
        return [name]
    place = min(breaks, key=lambda at: (name[at : at + 2] != " (", abs(at - len(name) / 2)))
    return [name[: place + 1].rstrip(), name[place + 1 :]]
