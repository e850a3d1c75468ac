"""What the pictures of a clustering say: of the whole, and of each cluster."""

from collections.abc import Iterable, Mapping

from thicweed_core.annotation.summary import (
    METHOD_WORDS,
    answer_of,
    counted,
    fold,
    grouped,
    name_of,
    percent,
    title_of,
)
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.plots.sheet import Box, Pen, Sheet, Type
from thicweed_core.plots.style import FAINT, INK

MARGIN = 0.2  # inches, like all lengths here
CAPTION_WIDTH = 1.75
LINE = 0.14
NOTE = Type(7, FAINT)

OWN_COLOUR, FLAG_COLOUR = "#0c7a3b", "#a8480b"
_GROUP_BAR = Pen("#8fa3bd", 2)
_LONGEST_NAME = 60


def write_answer(sheet: Sheet, top: float, clustering: Clustering) -> float:
    """Write what was found, and what it cannot say. Returns where the text ends."""
    answer = answer_of(clustering)
    top = write_paragraph(sheet, top, answer.headline, Type(8.5))
    return write_paragraph(sheet, top, " ".join(answer.caveats), Type(7.5, FLAG_COLOUR))


def write_paragraph(sheet: Sheet, top: float, text: str, type: Type = NOTE) -> float:
    room, pitch = sheet.width - 2 * MARGIN, type.size / 50
    for line in type.wrap(text, room):
        sheet.write(MARGIN, top + pitch / 2, line, type, room=room)
        top += pitch
    return top


def write_notes(sheet: Sheet, top: float, clustering: Clustering, notes: Iterable[str]) -> None:
    """End the sheet with the notes and the method."""
    method = f"Clusters by {METHOD_WORDS[clustering.settings.method]}."
    sheet.height = write_paragraph(sheet, top, " ".join([*notes, method])) + MARGIN / 2


def caption_notes(clustering: Clustering, *, bars: bool) -> list[str]:
    """The key to `write_caption`, and to `draw_group_bars`."""
    notes = []
    if any(fold(cluster.enrichment) for cluster in clustering.clusters):
        controls = counted(clustering.controls, "control sequence")
        notes.append(f"Enrichment is the share of peaks over the share of {controls}.")
    if bars and any(len(group) > 1 for group in grouped(clustering.clusters)):
        notes.append("A bar at the left joins variants of one motif.")
    return notes


def write_caption(
    sheet: Sheet, left: float, middle: float, cluster: Cluster | None, size: int, total: int
) -> None:
    """Write a cluster's name, number, size and enrichment. None stands for cluster 0."""
    name, type = headline_of(cluster)
    lines = [(line, type) for line in _two_lines(name, type)]
    title = title_of(cluster) if cluster else "Cluster 0"
    count = f"{size:,} ({percent(size / total)})"
    lines.append((count if name == title else f"{title}: {count}", Type(7.5)))
    if cluster and (facts := facts_of(cluster)):
        lines.append((facts, Type(7.5, OWN_COLOUR if cluster.own else FAINT)))
    for index, (line, type) in enumerate(lines):
        sheet.write(
            left, middle + LINE * (index - (len(lines) - 1) / 2), line, type, room=CAPTION_WIDTH
        )


def headline_of(cluster: Cluster | None) -> tuple[str, Type]:
    if cluster is None:
        return "no motif", Type(8.5, FAINT, "bold")
    name = " ".join(name_of(cluster).split()) or title_of(cluster)
    name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    colour = OWN_COLOUR if cluster.own else INK if cluster.kind == "motif" else FLAG_COLOUR
    return name, Type(8.5, colour, "bold")


def facts_of(cluster: Cluster) -> str:
    enrichment = fold(cluster.enrichment)
    facts = ["own site"] * bool(cluster.own) + [f"enrichment {enrichment}"] * bool(enrichment)
    return ", ".join(facts)


def draw_group_bars(sheet: Sheet, clustering: Clustering, rows: Mapping[int, Box]) -> None:
    """`rows` has the place of each cluster, by its number."""
    for first, *others in grouped(clustering.clusters):
        if others:
            x, top, bottom = MARGIN - 0.08, rows[first.number].top, rows[others[-1].number].bottom
            sheet.line([(x, top + 0.05), (x, bottom - 0.05)], _GROUP_BAR)


def _two_lines(name: str, type: Type) -> list[str]:
    """Break a long name before its bracket, or else near its middle."""
    breaks = [place for place, letter in enumerate(name) if letter in " /"]
    if type.width(name) <= 1.1 * CAPTION_WIDTH or not breaks:
        return [name]
    place = min(breaks, key=lambda at: (name[at : at + 2] != " (", abs(at - len(name) / 2)))
    return [name[: place + 1].rstrip(), name[place + 1 :]]
