"""Which motifs recur in which data sets: by their labels, and then by their logos."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from thicweed_core.annotation.families import Member, group_families
from thicweed_core.annotation.summary import enrichment_of, grouped, is_partner
from thicweed_core.base.motif import Motif
from thicweed_core.clustering.result import Cluster
from thicweed_core.motifs.labels import is_named
from thicweed_core.report.digest import Digest

_WORD = 12  # letters in the name of an unknown motif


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
    """Those in most data sets come first. A flat logo, which is like nothing, stands alone."""
    waiting = {holding.leader: holding for holding in _motifs_of(datasets)}
    found = [
        Member(holding.dataset.folder.name, holding.dataset.answer.peaks, leader)
        for leader, holding in waiting.items()
    ]
    recurrences = [
        _recurrence([waiting.pop(member.cluster) for member in family.members], family.name)
        for family in group_families(found)
    ]
    recurrences += [_recurrence([holding], "") for holding in waiting.values()]
    recurrences.sort(key=lambda each: (-each.datasets, -sum(h.share for h in each.holdings)))
    seen = Counter[str]()
    for each in recurrences:
        seen[each.name] += 1
        each.name += f" ({seen[each.name]})" * (seen[each.name] > 1)
    return recurrences


def _motifs_of(datasets: Sequence[Digest]) -> Iterator[Holding]:
    for dataset in datasets:
        groups = grouped([each for each in dataset.motifs if not is_partner(each)])
        # The factor's site inside a repeat is no other motif.
        own = [group for group in groups if group[0].own]
        own.sort(key=lambda group: group[0].kind != "motif")
        for group in own[1:]:
            if group[0].kind != "motif":
                own[0] += group
                groups.remove(group)
        groups += [[each] for each in dataset.motifs if is_partner(each)]
        yield from (Holding(dataset, group) for group in groups)


def _recurrence(holdings: list[Holding], name: str) -> Recurrence:
    """`holdings` come largest first."""
    leaders = [holding.leader for holding in holdings]
    typical = next((leader for leader in leaders if leader.label == name), leaders[0])
    if typical.kind != "motif" or not is_named(typical.label):
        kind = "unknown" if typical.kind == "motif" else typical.kind
        name = f"{kind} {_word(typical.core)}".strip()  # a number would change as the run grows
    joined: dict[object, Holding] = {}
    for dataset, variants in holdings:
        for cluster in variants:
            # A peak may hold two partners, so their sizes do not add up.
            key = (dataset, cluster.own, is_partner(cluster) and cluster.number)
            joined.setdefault(key, Holding(dataset, [])).variants.append(cluster)
    for holding in joined.values():
        holding.variants.sort(key=lambda cluster: (cluster.kind != "motif", cluster.number))
    return Recurrence(name, typical, sorted(joined.values(), key=lambda holding: -holding.share))


def _word(core: Motif) -> str:
    """The consensus of the most informative stretch."""
    start = (
        int(np.convolve(core.information, np.ones(_WORD), "valid").argmax())
        if core.width > _WORD
        else 0
    )
    return core.consensus[start : start + _WORD].strip("N")
