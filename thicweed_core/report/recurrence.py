"""Which motifs recur in which data sets: by their labels, and then by their logos."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from thicweed_core.annotation.summary import grouped, is_partner
from thicweed_core.clustering.result import Cluster
from thicweed_core.paper.families import Found, group_families
from thicweed_core.report.digest import Digest


class Holding(NamedTuple):
    """One data set's variants of one motif, largest first. All are own or none is."""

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
        """The variants' peaks over the sum of what the controls lead one to expect of each."""
        expected = sum(c.size / c.enrichment if c.enrichment else math.inf for c in self.variants)
        return self.peaks / expected if expected else math.inf

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(cluster.label for cluster in self.variants if cluster.label))


@dataclass(eq=False)
class Recurrence:
    """`holdings` go by their share. `typical` is the largest that bears the motif's name."""

    name: str
    typical: Cluster
    holdings: list[Holding]

    @property
    def datasets(self) -> int:
        return len({holding.dataset for holding in self.holdings})


def find_recurrences(datasets: Sequence[Digest]) -> list[Recurrence]:
    """Those in most data sets come first.

    Only the largest bearer of each label is compared by logo, so the work grows with the number of
    different motifs and not with that of data sets.
    """
    pools: dict[object, list[Holding]] = {}
    for holding in sorted(_motifs_of(datasets), key=lambda holding: -holding.peaks):
        pools.setdefault(_known_label(holding.leader) or holding.leader, []).append(holding)
    waiting = {pool[0].leader: pool for pool in pools.values()}
    found = [
        Found(pool[0].dataset.name, pool[0].dataset.answer.peaks, leader)
        for leader, pool in waiting.items()
    ]
    families = [
        [holding for member in family.members for holding in waiting.pop(member.cluster)]
        for family in group_families(found)
    ]
    recurrences = list(map(_recurrence, [*families, *waiting.values()]))
    recurrences.sort(key=lambda each: (-each.datasets, -sum(h.share for h in each.holdings)))
    seen = Counter[str]()
    for each in recurrences:
        seen[each.name] += 1
        each.name += f" ({seen[each.name]})" * (seen[each.name] > 1)
    return recurrences


def _motifs_of(datasets: Sequence[Digest]) -> Iterator[Holding]:
    for dataset in datasets:
        groups = grouped([each for each in dataset.motifs if not is_partner(each)])
        groups += [[each] for each in dataset.motifs if is_partner(each)]
        yield from (Holding(dataset, group) for group in groups)


def _known_label(cluster: Cluster) -> str:
    return "" if cluster.label.casefold().startswith("unknown") else cluster.label


def _recurrence(holdings: list[Holding]) -> Recurrence:
    votes = Counter(filter(None, (_known_label(holding.leader) for holding in holdings)))
    label = max(votes, key=votes.__getitem__, default="")
    bearers = [holding.leader for holding in holdings if _known_label(holding.leader) == label]
    typical = max(bearers, key=lambda cluster: cluster.size)
    joined: dict[object, Holding] = {}
    for dataset, variants in holdings:
        for cluster in variants:
            # A peak may hold two partners, so their sizes do not add up.
            key = (dataset, cluster.own, is_partner(cluster) and cluster.number)
            joined.setdefault(key, Holding(dataset, [])).variants.append(cluster)
    for holding in joined.values():
        holding.variants.sort(key=lambda cluster: cluster.number)
    name = label or f"unknown {typical.core.consensus}"
    return Recurrence(name, typical, sorted(joined.values(), key=lambda holding: -holding.share))
