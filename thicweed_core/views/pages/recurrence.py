"""The catalogue's families, by the data sets that report each."""

from collections.abc import Sequence
from typing import NamedTuple

from thicweed_core.annotation.families import Family, group_families, members_of
from thicweed_core.annotation.summary import enrichment_of, is_partner
from thicweed_core.model.result import Cluster
from thicweed_core.views.pages.digest import Digest


class Holding(NamedTuple):
    """One data set's variants of one motif, largest first."""

    dataset: Digest
    variants: list[Cluster]

    @property
    def leader(self) -> Cluster:
        return self.variants[0]

    @property
    def peaks(self) -> int:
        return sum(cluster.size for cluster in self.variants)

    @property
    def share(self) -> float:
        return self.peaks / self.dataset.answer.peaks

    @property
    def enrichment(self) -> float:
        return enrichment_of(self.variants)

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(cluster.label for cluster in self.variants if cluster.label))


class Recurrence(NamedTuple):
    """`holdings` go by their share."""

    family: Family
    holdings: list[Holding]


def find_recurrences(datasets: Sequence[Digest]) -> list[Recurrence]:
    """Those in most data sets come first."""
    by_key = {str(number): dataset for number, dataset in enumerate(datasets)}
    members = (m for key, d in by_key.items() for m in members_of(key, d.answer.peaks, d.motifs))
    recurrences = []
    for family in group_families(members):
        joined: dict[object, Holding] = {}
        for key, _, cluster in sorted(family.members, key=lambda each: each.cluster.number):
            # A peak may hold two partners, so their sizes do not add up.
            part = (key, cluster.own, is_partner(cluster) and cluster.number)
            joined.setdefault(part, Holding(by_key[key], [])).variants.append(cluster)
        recurrences.append(Recurrence(family, sorted(joined.values(), key=lambda h: -h.share)))
    return recurrences
