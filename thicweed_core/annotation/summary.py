"""A data set's answer, and the words and the order that every picture and page gives clusters."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from thicweed_core.model.grammar import Known
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.share import Share
from thicweed_core.motifs.labels import FLAT, is_named

METHOD_WORDS = {
    "refined": "thicweed's refined method",
    "published": "our implementation of the published THiCweed method",
}
METHOD_NAMES = {"refined": "thicweed, refined", "published": "THiCweed, published"}
PAPER = "Agrawal et al., Nucleic Acids Research, 2018"
NO_CONTROLS = "No controls were used, so enrichment is not known."
NO_SHARES = (
    "A cluster's size is not the share of peaks that hold its motif. For that, cluster again with "
    "the refined method."
)
APPLIED = (
    "These peaks were sorted by the model of an earlier run, whose logos are shown. No other motif "
    "was looked for, and enrichment is not known."
)
AGAINST = "Motifs that {} holds as often are left out, however common. A comparison shows them all."
DOUBTFUL_BELOW = 2.0  # in enrichment; chance alone then gives a cluster most of its peaks
DOUBT = (
    f"A doubtful motif is under {DOUBTFUL_BELOW:g} times as common as in the controls, so most "
    "of its sites may be there by chance."
)
UBIQUITOUS = (
    "A ubiquitous motif is enriched in the peaks of most factors, and does not stand out here."
)

_MOST_NAMED = 4  # motifs in a sentence


@dataclass(frozen=True, kw_only=True)
class Answer:
    """Which motifs a data set's peaks hold, and how many hold each."""

    peaks: int
    motifs: list[Cluster]  # from `answering`
    factor: str = ""
    controls: int = 0
    in_repeats: int = 0  # further peaks, which were scored but not fitted
    applied: bool = False
    own_is_known: bool = False  # whether the database's motif of the factor is enriched
    against: str = ""  # the data set whose peaks were the controls; only differences show then

    @property
    def own(self) -> Cluster | None:
        """The largest motif that is the factor's own site."""
        return next((motif for motif in self.motifs if motif.own), None)

    @property
    def ranked(self) -> list[Cluster]:
        """The own site first."""
        own = self.own
        return sorted(self.motifs, key=lambda motif: motif is not own)

    @property
    def own_word(self) -> str:
        """The own site's share, or why there is none; empty if no motif could be told as own."""
        if self.own:
            return percent(self.own.share.estimate) if has_share(self.own) else "found"
        if self.own_is_known:
            return "enriched, but missed by the search"
        if all(motif.own is None for motif in self.motifs):
            return ""
        return f"not found to be commoner than in {self.against}" if self.against else "not found"

    @property
    def headline(self) -> str:
        peaks = counted(self.peaks, "peak")
        is_missed = bool(self.own_word and not self.own)
        missed = f" {self.factor or 'The factor'}'s own site was {self.own_word}." * is_missed
        if not self.motifs:
            commoner = f" to be commoner than in {self.against}" * bool(self.against)
            return f"No motif was found{commoner} in {'these ' * bool(commoner)}{peaks}.{missed}"
        first = self.ranked[0]
        if not has_share(first):
            return f"Of {peaks}, {self._sorted_into()}.{missed}"
        site = f"the motif {called(first)}"
        if first.own:
            is_other_name = called(first).casefold() != self.factor.casefold()
            site = self._own_site + f", {called(first)}" * is_other_name
        share = f"{percent(first.share.estimate)} ({interval(first.share)})"
        return f"Of {peaks}, {share} hold {site}, beyond what {self.baseline}.{missed}"

    @property
    def baseline(self) -> str:
        """How "beyond what" goes on."""
        if self.against:
            return f"the peaks of {self.against} give"
        return "unbound DNA gives" if self.controls else "chance gives"

    @property
    def detail(self) -> str:
        """The other leading motifs."""
        others = list(filter(has_share, self.ranked))[1:]
        shares = [f"{called(m)} in {percent(m.share.estimate)}" for m in others[:_MOST_NAMED]]
        shares += [f"{len(others) - _MOST_NAMED} more"] * (len(others) > _MOST_NAMED)
        lead = "The model's other motifs" if self.applied else "Also found"
        return f"{lead}: {listed(shares)}. A peak can hold several motifs." if others else ""

    @property
    def repeats(self) -> str:
        known = list(filter(has_share, self.ranked))[:_MOST_NAMED]
        held = [f"{called(m)} in {percent(m.share_in_repeats)}" for m in known]
        left = f"Not clustered, for lying in repeats: {counted(self.in_repeats, 'more peak')}"
        return (f"{left}, with {listed(held)}." if held else f"{left}.") * bool(self.in_repeats)

    @property
    def caveats(self) -> list[str]:
        """What the headline cannot say, and why."""
        caveats = [AGAINST.format(self.against)] * bool(self.against)
        caveats += [NO_SHARES] * (not all(map(has_share, self.motifs)))
        caveats += [DOUBT] * any(map(is_doubtful, self.motifs))
        if self.motifs and not self.own_word:
            cause = f"The site of {self.factor} is not known to the database" if self.factor else ""
            caveats.append(f"{cause or 'No factor was named'}, so no motif is marked as its own.")
        return caveats + [APPLIED if self.applied else NO_CONTROLS] * (not self.controls)

    @property
    def _own_site(self) -> str:
        return f"{self.factor or 'the factor'}'s own site"

    def _sorted_into(self) -> str:
        """Where no share is known, the motifs are clusters, and an earlier release's partners."""
        clear = [each for each in self.motifs if not is_partner(each) and each.label != FLAT]
        own, other = (
            sum(c.size for c in clear if bool(c.own) is wanted) for wanted in (True, False)
        )
        sizes = {
            f"clusters of {self._own_site}": own,
            "clusters of other motifs" if own else "clusters of motifs": other,
            "no cluster of a clear motif": self.peaks - own - other,
        }
        parts = [
            f"{n:,} ({percent(n / self.peaks)}) into {where}" for where, n in sizes.items() if n
        ]
        return listed(parts).replace(" into ", " are sorted into ", 1)


def answer_of(clustering: Clustering) -> Answer:
    return Answer(
        peaks=len(clustering.labels),
        motifs=answering(clustering.motifs, clustering.clusters),
        factor=clustering.factor,
        controls=clustering.controls,
        in_repeats=clustering.in_repeats,
        applied=clustering.applied is not None,
        own_is_known=has_own(clustering.grammar.known_motifs),
        against=clustering.against,
    )


def has_own(known: Iterable[Known]) -> bool:
    return any(each.own == "yes" for each in known)


def answering(motifs: Sequence[Cluster], clusters: Sequence[Cluster]) -> list[Cluster]:
    """The found motifs that are sites. The published method has only clusters, with no share."""
    unmerged = [part for cluster in clusters for part in cluster.parts or [cluster]]
    return list(filter(holds_site, motifs or unmerged))


def has_share(motif: Cluster) -> bool:
    return not math.isnan(motif.share.estimate)


def interval(share: Share) -> str:
    return f"{100 * share.low:.1f} to {share.high:.1%}"


def called(motif: Cluster) -> str:
    """Its name in a sentence. One that resembles nothing goes by its consensus."""
    name = motif.label if is_named(motif.label) else motif.core.consensus
    return name + " (doubtful)" * is_doubtful(motif)


def is_doubtful(cluster: Cluster) -> bool:
    """Whether chance alone would give a motif most of its peaks. Without controls, none is."""
    parts = cluster.parts or [cluster]
    expected = sum(each.size / each.enrichment if each.enrichment else math.inf for each in parts)
    enrichment = sum(each.size for each in parts) / expected if expected else math.inf
    return holds_site(cluster) and round(float(enrichment), 2) < DOUBTFUL_BELOW  # as stored


def is_merged(cluster: Cluster) -> bool:
    return len(cluster.parts) > 1


def holds_site(cluster: Cluster) -> bool:
    """A repeat counts as no motif, unless it is the factor's own site, as GGAA repeats can be."""
    return cluster.kind == "motif" or bool(cluster.own)


def summary_lines(clustering: Clustering) -> list[str]:
    """The sentences that open a data set's summary."""
    answer = answer_of(clustering)
    return list(filter(None, [answer.headline, answer.detail, answer.repeats, *answer.caveats]))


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


def leftover_name(against: str) -> str:
    """What cluster 0 is called. Its peaks can still hold a weak site, or a partner's."""
    return "no motif that differs" if against else "no leading motif"


def is_partner(cluster: Cluster) -> bool:
    return cluster.motif.id.startswith("partner")


def title_of(cluster: Cluster) -> str:
    return cluster.motif.id.replace("_", " ").capitalize()


def with_methods(note: str, methods: Iterable[str]) -> str:
    """Add to a note which method's clusters are shown."""
    words = " and ".join(METHOD_WORDS[method] for method in sorted(set(methods)))
    return f"{note} Clusters by {words}."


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
    if against:
        return f"{counted(number, 'peak')} of {against}"
    return counted(number, "control sequence")


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    *first, last = items
    return f"{', '.join(first)} {conjunction} {last}" if first else last
