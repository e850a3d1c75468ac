"""A data set's answer, and the words and the order that every picture and page gives clusters."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from thicweed_core.model.result import Cluster, Clustering, Unreported

METHOD_WORDS = {
    "refined": "thicweed's refined method",
    "published": "our implementation of the published THiCweed method",
}
METHOD_NAMES = {"refined": "thicweed, refined", "published": "THiCweed, published"}
PAPER = "Agrawal et al., Nucleic Acids Research, 2018"
NO_CONTROLS = "No controls were used, so enrichment is not known."
APPLIED = (
    "These peaks were sorted by the model of an earlier run, whose logos are shown. No other motif "
    "was looked for, and enrichment is not known."
)
AGAINST = "Motifs that {} holds as often are left out, however common. A comparison shows them all."
DOUBTFUL_BELOW = 2.0  # in enrichment; chance alone then gives a cluster most of its peaks
DOUBT = (
    f"A doubtful motif is under {DOUBTFUL_BELOW:g} times as common as in the controls, so most "
    "of its peaks may hold it by chance."
)


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Peaks by what they hold. Those in repeats are among those with no motif."""

    peaks: int
    own: int | None  # None where the factor or its site is unknown
    other: int
    in_repeats: int
    factor: str = ""
    controls: int = 0
    own_is_partner: bool = False
    partner_only: int = 0
    control_share: float | None = None  # of the controls, that would count as `own` or `other`
    doubtful: int = 0  # of `own` and `other`
    merged: bool = False
    crowded_out: int = 0  # motifs that passed their test, and found no place
    applied: bool = False
    against: str = ""  # the data set whose peaks were the controls; only differences show then

    @property
    def in_motif_clusters(self) -> int:
        return (self.own or 0) + self.other

    @property
    def without_motif(self) -> int:
        return self.peaks - self.in_motif_clusters - self.partner_only

    @property
    def beyond_chance(self) -> int | None:
        """How many more peaks are in a motif's cluster than as many controls would give."""
        if self.control_share is None:
            return None
        return max(round(self.in_motif_clusters - self.control_share * self.peaks), 0)

    @property
    def own_word(self) -> str:
        """What became of the factor's site, where no cluster has it."""
        if self.own_is_partner:
            return "found only as a partner"
        return f"not found to be commoner than in {self.against}" if self.against else "not found"

    @property
    def headline(self) -> str:
        if self.against:
            return self._difference
        if self.beyond_chance is None or not self.in_motif_clusters:
            return self._shares
        about = "at least" if self.partner_only else "about"  # no control share covers those
        return (
            f"Of {counted(self.peaks, 'peak')}, {about} {self._count(self.beyond_chance)} hold a "
            f"motif beyond what unbound DNA gives: {percent(self.in_motif_clusters / self.peaks)} "
            f"are in a motif's cluster, against {percent(self.control_share or 0)} of controls."
        )

    @property
    def detail(self) -> str:
        """The peaks by what they hold, unless that is the headline."""
        if self.against and self.without_motif == self.peaks:
            return ""
        return "" if self.headline == self._shares else self._shares

    @property
    def caveats(self) -> list[str]:
        """What the headline cannot say, and why."""
        caveats = [AGAINST.format(self.against)] * bool(self.against)
        if self.doubtful:
            caveats.append(
                f"Doubtful motifs take {self._count(self.doubtful)} of the peaks. {DOUBT}"
            )
        if self.crowded_out:
            motifs = counted(self.crowded_out, "motif")
            caveats.append(f"max_clusters left {motifs} without a cluster. Raise it.")
        if self.merged:
            caveats.append(
                "Clusters were merged. Each peak counts by the motif that it had before."
            )
        if self.own is None and self.other:
            cause = f"The site of {self.factor} is not known to the database" if self.factor else ""
            caveats.append(f"{cause or 'No factor was named'}, so no motif is marked as its own.")
        if self.own_is_partner and self.own != 0:
            caveats.append("The factor's own site also lies beside other motifs, as a partner.")
        return caveats + [APPLIED if self.applied else NO_CONTROLS] * (not self.controls)

    @property
    def _difference(self) -> str:
        peaks = f"{counted(self.peaks, 'peak')}, set against those of {self.against}"
        if self.without_motif == self.peaks:
            return f"No motif was found to be commoner in these {peaks}."
        if not self.in_motif_clusters:
            return f"Of {peaks}, {self._count(self.partner_only)} hold a partner that differs."
        return (
            f"Of {peaks}, {self._count(self.in_motif_clusters)} hold a motif that is commoner "
            f"here. In {self.against}, {percent(self.control_share or 0)} do."
        )

    @property
    def _shares(self) -> str:
        if self.without_motif == self.peaks:
            repeats = f"; {self.in_repeats:,} lie in repeats" * bool(self.in_repeats)
            return f"No motif was found in {counted(self.peaks, 'peak')}{repeats}."
        parts = [f"{self._count(self.other)} hold a motif"]
        if self.own:
            own = f"{self._count(self.own)} hold {self.factor or 'the factor'}'s own site"
            parts = [own, f"{self._count(self.other)} another motif"]
        parts += [f"{self._count(self.partner_only)} only a partner"] * bool(self.partner_only)
        parts.append(f"{self._count(self.without_motif)} {_none(self.against)}")
        repeats = f", of which {self.in_repeats:,} lie in repeats" * bool(self.in_repeats)
        start = f"Of {counted(self.peaks, 'peak')}" if self.beyond_chance is None else "In all"
        missed = f" {self.factor or 'The factor'}'s own site was {self.own_word}." * (self.own == 0)
        return f"{start}, {listed(parts)}{repeats}.{missed}"

    def _count(self, peaks: int) -> str:
        return f"{peaks:,} ({percent(peaks / self.peaks)})"


def answer_of(clustering: Clustering) -> Answer:
    return count_peaks(
        clustering.clusters,
        clustering.partners,
        partner_holders(clustering),
        clustering.unreported,
        peaks=len(clustering.labels),
        factor=clustering.factor,
        controls=clustering.controls,
        applied=clustering.applied is not None,
        against=clustering.against,
    )


def partner_holders(clustering: Clustering) -> Counter[int]:
    """For each cluster number, how many of its peaks hold a partner that is a motif."""
    ids = [partner.number for partner in clustering.partners if holds_site(partner)]
    if not ids or (sites := clustering.occurrences) is None:
        return Counter()
    return Counter(clustering.labels[np.unique(sites.rows[np.isin(sites.motifs, ids)])].tolist())


def count_peaks(
    clusters: Sequence[Cluster],
    partners: Sequence[Cluster],
    holders: Counter[int],
    unreported: Sequence[Unreported],
    *,
    peaks: int,
    factor: str,
    controls: int,
    applied: bool = False,
    against: str = "",
) -> Answer:
    """`holders` is from `partner_holders`. A merged cluster counts by its parts."""
    parts = [part for cluster in clusters for part in cluster.parts or [cluster]]
    motifs = list(filter(holds_site, parts))
    known = any(part.own is not None for part in motifs)
    beside_repeats = sum(holders[c.number] for c in clusters if not holds_site(c))
    # Rounded as stored, so that a result gives one answer before and after it is written.
    control_share = sum(round(part.control_share, 5) for part in motifs) if controls else math.nan
    return Answer(
        peaks=peaks,
        own=sum(part.size for part in motifs if part.own) if known else None,
        other=sum(part.size for part in motifs if not part.own),
        in_repeats=sum(part.size for part in parts if not holds_site(part)) - beside_repeats,
        factor=factor,
        controls=controls,
        own_is_partner=any(partner.own for partner in partners),
        partner_only=holders[0] + beside_repeats,
        control_share=None if math.isnan(control_share) else control_share,
        doubtful=sum(part.size for part in motifs if is_doubtful(part)),
        crowded_out=sum(pattern.reason == "max_clusters" for pattern in unreported),
        merged=any(map(is_merged, clusters)),
        applied=applied,
        against=against,
    )


def is_doubtful(cluster: Cluster) -> bool:
    """Whether chance alone would give a motif most of its peaks. Without controls, none is."""
    return holds_site(cluster) and is_doubtful_fold(enrichment_of(cluster.parts or [cluster]))


def is_doubtful_fold(enrichment: float) -> bool:
    return round(enrichment, 2) < DOUBTFUL_BELOW  # as stored


def enrichment_of(clusters: Sequence[Cluster]) -> float:
    """Their peaks together, over the sum of what the controls lead one to expect of each."""
    expected = sum(c.size / c.enrichment if c.enrichment else math.inf for c in clusters)
    return sum(cluster.size for cluster in clusters) / expected if expected else math.inf


def is_merged(cluster: Cluster) -> bool:
    return len(cluster.parts) > 1


def holds_site(cluster: Cluster) -> bool:
    """A repeat counts as no motif, unless it is the factor's own site, as GGAA repeats can be."""
    return cluster.kind == "motif" or bool(cluster.own)


def summary_lines(clustering: Clustering) -> list[str]:
    """The sentences that open a data set's summary."""
    answer = answer_of(clustering)
    return list(filter(None, [answer.headline, answer.detail, *answer.caveats]))


def grouped(clusters: Sequence[Cluster]) -> list[list[Cluster]]:
    """The variants of each motif, largest first. Groups go by their peaks.

    Those that are ubiquitous throughout follow the others, and repeats come last.
    """
    groups: dict[int, list[Cluster]] = {}
    for cluster in sorted(clusters, key=lambda cluster: cluster.number):
        groups.setdefault(cluster.group or cluster.number, []).append(cluster)
    return sorted(
        groups.values(),
        key=lambda group: (
            not holds_site(group[0]),
            all(cluster.ubiquitous for cluster in group),
            -sum(cluster.size for cluster in group),
        ),
    )


def in_order(clusters: Sequence[Cluster]) -> list[Cluster]:
    return [cluster for group in grouped(clusters) for cluster in group]


def name_of(cluster: Cluster) -> str:
    """Its label. Folders of earlier releases have only a match, and unnamed ones have neither."""
    if cluster.kind != "motif":
        return cluster.label or cluster.kind
    return cluster.label or (f"like {cluster.match.name}" if cluster.match else "")


def marks_of(cluster: Cluster) -> list[str]:
    """What must be said of a cluster wherever it is shown."""
    marks = ["doubtful"] * is_doubtful(cluster) + ["merged"] * is_merged(cluster)
    return marks + ["ubiquitous"] * bool(cluster.ubiquitous)


def marked_name(cluster: Cluster) -> str:
    marks = ", ".join(marks_of(cluster))
    return f"{name_of(cluster)} ({marks})".lstrip() if marks else name_of(cluster)


def merge_note(cluster: Cluster) -> str:
    """A sentence that says what a merged cluster holds."""
    sizes = Counter[str]()
    for part in cluster.parts:
        sizes[(marked_name(part) or part.core.consensus) + ", own" * bool(part.own)] += part.size
    parts = "; ".join(f"{name}: {size:,}" for name, size in sizes.most_common())
    return f"{title_of(cluster)} merges {len(cluster.parts)} clusters ({parts})."


def leftover_name(holders: Counter[int], against: str) -> str:
    """What cluster 0 is called. `holders` is from `partner_holders`."""
    return _none(against) + ", or only a partner" * bool(holders[0])


def _none(against: str) -> str:
    return "no motif that differs" if against else "no motif"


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


def counted_controls(number: int, against: str) -> str:
    return (
        f"{counted(number, 'peak')} of {against}"
        if against
        else counted(number, "control sequence")
    )


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    *first, last = items
    return f"{', '.join(first)} {conjunction} {last}" if first else last
