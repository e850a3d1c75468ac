"""What the pictures of a clustering say: of the whole, and of each cluster."""

from collections.abc import Iterable, Mapping, Sequence

from thicweed_core.annotation import summary
from thicweed_core.annotation.summary import fold, has_share, is_merged, percent, title_of
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.views.plots.sheet import PLAIN, Pen, Sheet, Type
from thicweed_core.views.plots.style import FAINT, FLAG_COLOUR, INK, OWN_COLOUR

LINE = 0.14  # inches
NOTE = Type(7, FAINT)

_FIGURES = Type(7.5)

Phrase = tuple[str, Type]


def write_paragraph(sheet: Sheet, top: float, text: str, type: Type = NOTE) -> float:
    pitch = type.size / 50
    for line in type.wrap(text, sheet.room):
        sheet.write(sheet.margin, top + pitch / 2, line, type, room=sheet.room)
        top += pitch
    return top


def write_notes(sheet: Sheet, top: float, shown: Sequence[Clustering], notes: list[str]) -> None:
    """End the sheet with each note once, and the method."""
    text = summary.with_methods(" ".join(dict.fromkeys(notes)), (c.settings.method for c in shown))
    sheet.height = write_paragraph(sheet, top, text) + sheet.margin / 2


def write_key(sheet: Sheet, top: float, keys: Mapping[str, Pen]) -> float:
    """A stroke of each pen before its words. Returns where they end."""
    left, y = sheet.margin, top + 0.05
    for text, pen in keys.items():
        if left + 0.27 + PLAIN.width(text) > sheet.width - sheet.margin:
            left, y = sheet.margin, y + LINE
        sheet.line([(left, y), (left + 0.2, y)], pen)
        sheet.write(left + 0.27, y, text)
        left += 0.47 + PLAIN.width(text)
    return y + LINE


def caption_notes(clustering: Clustering, prefix: str = "") -> list[str]:
    """The key to `caption_of`. The `prefix` opens what holds of this clustering alone."""
    notes, answer = ["Each peak is sorted into one cluster."], summary.answer_of(clustering)
    if any(map(has_share, answer.motifs)):
        notes.append(f"A motif's share is of all peaks, beyond what {answer.baseline}.")
    notes += [prefix + summary.merge_note(c) for c in clustering.clusters if is_merged(c)]
    notes += [summary.UBIQUITOUS] * any(each.ubiquitous for each in answer.motifs)
    if any(fold(cluster.enrichment) for cluster in clustering.clusters):
        controls = summary.counted_controls(clustering.controls, clustering.against)
        notes.append(f"Enrichment is over {controls if not prefix else 'the controls'}.")
    return notes


def caption_of(clustering: Clustering, cluster: Cluster | None) -> list[Phrase]:
    """A cluster's name, its size, its motif's share and its facts; or those of a partner.

    None stands for cluster 0.
    """
    if cluster is None:
        name = summary.leftover_name(clustering.against), Type(8.5, FAINT, "bold")
        return [name, _size("Cluster 0", len(clustering.members(0)), clustering)]
    motif = clustering.motifs[cluster.lead - 1] if cluster.lead else cluster
    lines = [headline_of(cluster)]
    if not has_share(cluster):
        title = title_of(cluster) * (title_of(cluster) != lines[0][0])
        lines.append(_size(title, cluster.size, clustering))
    if has_share(motif) and not is_merged(cluster):
        lines.append((f"{title_of(motif)}: in {percent(motif.share.estimate)} of all", _FIGURES))
    return [*lines, facts_of(cluster)]


def _size(title: str, size: int, clustering: Clustering) -> Phrase:
    count = f"{size:,} ({percent(size / len(clustering.labels))})"
    return f"{title}: {count}" if title else count, _FIGURES


def write_across(
    sheet: Sheet, top: float, phrases: Iterable[Phrase], left: float = 0, room: float = 0
) -> float:
    """Write phrases one after another, by default between the margins. Returns where they end."""
    used, left, room = 0.0, left or sheet.margin, room or sheet.room
    for phrase, type in phrases:
        for line in type.wrap(phrase, room):
            if used and used + type.width(line) > room:
                top, used = top + LINE, 0.0
            sheet.write(left + used, top + LINE / 2, line, type, room=room)
            used += type.width(line) + 0.1
    return top + LINE


def headline_of(cluster: Cluster) -> Phrase:
    colour = OWN_COLOUR if cluster.own else INK if cluster.kind == "motif" else FLAG_COLOUR
    return summary.name_of(cluster) or title_of(cluster), Type(8.5, colour, "bold")


def facts_of(cluster: Cluster) -> Phrase:
    enrichment, marks = fold(cluster.enrichment), summary.marks_of(cluster)
    own = sum(part.size for part in cluster.parts if part.own)
    facts = marks + ["own site"] * bool(cluster.own)
    facts += [f"{percent(own / max(cluster.size, 1))} own site"] * (0 < own < cluster.size)
    facts += [enrichment if marks else f"enrichment {enrichment}"] * bool(enrichment)
    colour = FLAG_COLOUR if "doubtful" in marks else OWN_COLOUR if cluster.own else FAINT
    return ", ".join(facts), Type(7.5, colour)
