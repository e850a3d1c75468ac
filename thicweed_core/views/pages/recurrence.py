"""The catalogue's families, by the data sets that report each."""

from collections.abc import Sequence
from typing import NamedTuple

from thicweed_core.annotation.families import Family, group_families, members_of
from thicweed_core.base.errors import StrPath
from thicweed_core.model.result import Cluster, Share
from thicweed_core.views.pages.digest import Digest
from thicweed_core.views.pages.prevalence import Prevalence, measure


class Holding(NamedTuple):
    """What one data set found of a family. The first of the `variants` stands for all."""

    dataset: Digest
    variants: list[Cluster]
    share: Share

    @property
    def leader(self) -> Cluster:
        return self.variants[0]

    @property
    def clusters(self) -> list[int]:
        """Their numbers. A partner has none."""
        return sorted({n for each in self.variants for n in self.dataset.led[each.motif.id]})

    @property
    def labels(self) -> list[str]:
        return list(dict.fromkeys(cluster.label for cluster in self.variants if cluster.label))


class Catalogue(NamedTuple):
    holdings: dict[Family, list[Holding]]  # those in most data sets first, and each by share
    measured: dict[Digest, dict[Family, Prevalence]]


def catalogue_of(datasets: Sequence[Digest], controls: Sequence[StrPath | None]) -> Catalogue:
    """`controls` has each data set's FASTA file of them, if any."""
    by_key = {str(number): dataset for number, dataset in enumerate(datasets)}
    members = (m for key, d in by_key.items() for m in members_of(key, d.answer.peaks, d.motifs))
    families = group_families(members)
    measured = {
        dataset: measure(families, key, dataset.folder, control)
        for (key, dataset), control in zip(by_key.items(), controls, strict=True)
    }
    holdings = {}
    for family in families:
        joined: dict[Digest, Holding] = {}
        for key, _, motif in sorted(family.members, key=lambda m: (not m[2].own, m[2].number)):
            dataset = by_key[key]
            share = known.share if (known := measured[dataset].get(family)) else Share()
            joined.setdefault(dataset, Holding(dataset, [], share)).variants.append(motif)
        holdings[family] = sorted(joined.values(), key=lambda each: -each.share.estimate)
    return Catalogue(holdings, measured)
