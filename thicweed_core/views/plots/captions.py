"""What the pictures of a clustering say: of the whole, and of each cluster."""

from collections.abc import Sequence

from thicweed_core.annotation import summary
from thicweed_core.annotation.summary import fold, has_share, is_merged, percent, title_of
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.views.plots.sheet import Phrase, Sheet, Type
from thicweed_core.views.plots.style import FAINT, FLAG_COLOUR, INK, OWN_COLOUR

_FIGURES = Type(7.5)


def write_notes(sheet: Sheet, top: float, shown: Sequence[Clustering], notes: list[str]) -> None:
    """End the sheet with each note once, and the method."""
    text = summary.with_methods(" ".join(dict.fromkeys(notes)), (c.settings.method for c in shown))
    sheet.height = sheet.write_paragraph(top, text) + sheet.margin / 2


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
