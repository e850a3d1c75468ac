"""A data set's answer, and the words and the order that every picture and page gives clusters."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from thicweed_core.clustering.result import Cluster, Clustering

METHOD_WORDS = {
    "refined": "thicweed's refined method",
    "published": "our implementation of the published THiCweed method",
}
METHOD_NAMES = {"refined": "thicweed, refined", "published": "THiCweed, published"}
NO_CONTROLS = "No controls were used, so enrichment is not known."


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Peaks by what their cluster is. Those in repeats are among those with no motif."""

    peaks: int
    own: int | None  # None where the factor or its site is unknown
    other: int
    in_repeats: int
    factor: str = ""
    controls: int = 0
    own_is_partner: bool = False

    @property
    def without_motif(self) -> int:
        return self.peaks - (self.own or 0) - self.other

    @property
    def headline(self) -> str:
        none = f"{self._count(self.without_motif)} no motif"
        none += f", of which {self.in_repeats:,} lie in repeats" * bool(self.in_repeats)
        start = f"Of {counted(self.peaks, 'peak')},"
        if self.without_motif == self.peaks:
            repeats = f"; {self.in_repeats:,} lie in repeats" * bool(self.in_repeats)
            return f"No motif was found in {counted(self.peaks, 'peak')}{repeats}."
        if self.own is None:
            return f"{start} {self._count(self.other)} hold a motif and {none}."
        return (
            f"{start} {self._count(self.own)} hold {self.factor or 'the factor'}'s own site, "
            f"{self._count(self.other)} another motif and {none}."
        )

    @property
    def caveats(self) -> list[str]:
        """What the headline cannot say, and why."""
        caveats = []
        if self.own is None and self.other:
            cause = f"The site of {self.factor} is not known" if self.factor else ""
            caveats.append(f"{cause or 'No factor was named'}, so no motif is marked as its own.")
        if self.own_is_partner:
            caveats.append("The factor's own site also lies beside other motifs, as a partner.")
        return caveats + [NO_CONTROLS] * (not self.controls)

    def _count(self, peaks: int) -> str:
        return f"{peaks:,} ({percent(peaks / self.peaks)})"


def answer_of(clustering: Clustering) -> Answer:
    return count_peaks(
        clustering.clusters,
        clustering.partners,
        peaks=len(clustering.labels),
        factor=clustering.factor,
        controls=clustering.controls,
    )


def count_peaks(
    clusters: Sequence[Cluster],
    partners: Sequence[Cluster],
    *,
    peaks: int,
    factor: str,
    controls: int,
) -> Answer:
    motifs = list(filter(holds_site, clusters))
    known = any(cluster.own is not None for cluster in motifs)
    return Answer(
        peaks=peaks,
        own=sum(cluster.size for cluster in motifs if cluster.own) if known else None,
        other=sum(cluster.size for cluster in motifs if not cluster.own),
        in_repeats=sum(cluster.size for cluster in clusters if not holds_site(cluster)),
        factor=factor,
        controls=controls,
        own_is_partner=any(partner.own for partner in partners),
    )


def holds_site(cluster: Cluster) -> bool:
    """A repeat counts as no motif, unless it is the factor's own site, as GGAA repeats can be."""
    return cluster.kind == "motif" or bool(cluster.own)


def summary_lines(clustering: Clustering) -> list[str]:
    """The sentences that open a data set's summary."""
    answer = answer_of(clustering)
    return [answer.headline, *answer.caveats]


def grouped(clusters: Sequence[Cluster]) -> list[list[Cluster]]:
    """The variants of each motif, largest first. Groups go by their peaks, and repeats last."""
    groups: dict[int, list[Cluster]] = {}
    for cluster in sorted(clusters, key=lambda cluster: cluster.number):
        groups.setdefault(cluster.group or cluster.number, []).append(cluster)
    return sorted(
        groups.values(), key=lambda group: (not holds_site(group[0]), -sum(c.size for c in group))
    )


def in_order(clusters: Sequence[Cluster]) -> list[Cluster]:
    return [cluster for group in grouped(clusters) for cluster in group]


def name_of(cluster: Cluster) -> str:
    """Its label. Folders of earlier releases have only a match, and unnamed ones have neither."""
    if cluster.kind != "motif":
        return cluster.label or cluster.kind
    return cluster.label or (f"like {cluster.match.name}" if cluster.match else "")


def is_partner(cluster: Cluster) -> bool:
    return cluster.motif.id.startswith("partner")


def title_of(cluster: Cluster) -> str:
    return f"{'Partner' if is_partner(cluster) else 'Cluster'} {cluster.number}"


def fold(enrichment: float) -> str:
    """How many times as common as in the controls; empty where it is not known."""
    if math.isnan(enrichment):
        return ""
    digits = ">1,000" if enrichment > 1000 else f"{enrichment:,.{int(enrichment < 9.95)}f}"
    return digits + "\N{MULTIPLICATION SIGN}"


def percent(share: float) -> str:
    return "<0.1%" if 0 < share < 0.001 else f"{share:.1%}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
