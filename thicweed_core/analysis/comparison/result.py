"""What a comparison found."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.comparison.experiments import Experiment
from thicweed_core.base.motif import Motif
from thicweed_core.base.regions import Region
from thicweed_core.base.showable import Showable
from thicweed_core.model.result import Cluster, Sites

SHARED, PARTLY, SPECIFIC = CLASSES = ("shared", "partly_shared", "specific")


class Share(NamedTuple):
    """A row of shares.tsv. From `change` on, it is its condition's `Difference`."""

    cluster: int
    consensus: str
    label: str
    dataset: str
    condition: str
    peaks: int
    share: float
    low: float
    high: float
    chance_share: float  # of its controls or shuffles, that have a listed site
    change: float
    adjusted_change: float  # at equal depth and composition
    q_value: float
    verdict: str


class Difference(NamedTuple):
    """A cluster's share in one condition, less that in another."""

    cluster: int
    condition: str
    other: str
    change: float
    adjusted_change: float
    q_value: float
    verdict: str


class Base(NamedTuple):
    """A row of bases.tsv: the base that differs most surely at one position."""

    cluster: int
    consensus: str
    position: int  # 1 is the first letter of the consensus
    difference: float
    q_value: float
    verdict: str
    base: str
    condition: str
    share: float  # of the condition's sites, that have the base
    other_share: float
    other: str  # the condition that it is set against


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Showable):
    """Peaks are numbered through all data sets, in the order in which those were given."""

    experiments: list[Experiment]
    clusters: list[Cluster]  # each one's size counts its peaks in all data sets
    shares: list[Share]
    differences: list[Difference]  # of each condition from each earlier one
    bases: list[Base]
    logos: dict[int, dict[str, Motif]]  # by cluster and condition: the core with its flanks
    sites: Sites  # the best of each cluster in each peak, on the sequence as given
    parts: NDArray[np.float64]  # (peaks, clusters): any peaks' share is the mean of theirs
    regions: list[Region]  # of each peak; none unless all have coordinates on one assembly
    classes: NDArray[np.str_]  # of each peak that has a region
    notes: list[str]  # what was done to the data sets, and what could not be

    @property
    def conditions(self) -> list[str]:
        return list(dict.fromkeys(each.condition for each in self.experiments))

    def shares_of(self, cluster: Cluster) -> list[Share]:
        return [each for each in self.shares if each.cluster == cluster.number]

    def differences_of(self, share: Share) -> list[Difference]:
        """Of its condition from every other."""
        pairs = [each for each in self.differences if each.cluster == share.cluster]
        turned = [Difference(c, b, a, -x, -y, q, v) for c, a, b, x, y, q, v in pairs]
        return [each for each in pairs + turned if each.condition == share.condition]

    def bases_of(self, cluster: Cluster) -> list[Base]:
        return [each for each in self.bases if each.cluster == cluster.number]

    def rows_of(self, experiment: Experiment) -> NDArray[np.int64]:
        earlier = self.experiments[: self.experiments.index(experiment)]
        return sum(each.size for each in earlier) + np.arange(experiment.size)
