"""What a comparison found, and what its shared and specific peaks hold."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.comparison.experiments import Experiment
from thicweed_core.annotation.effects import known_median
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


class PeakClass(NamedTuple):
    """One data set's peaks of one class."""

    experiment: Experiment
    name: str
    rows: NDArray[np.int64]
    with_site: float  # the share that has a listed site
    site_score: float  # the median, in bits, of their best sites
    shares: list[float]  # by cluster
    signals: dict[str, float]  # the median of peak strength, and of each track near the site


def best_scores(comparison: Comparison) -> NDArray[np.float64]:
    """By peak, the score of its best site; NaN if it has none."""
    best = np.full(sum(each.size for each in comparison.experiments), np.nan)
    np.fmax.at(best, comparison.sites.rows, comparison.sites.scores)
    return best


def peak_classes(comparison: Comparison) -> Iterator[PeakClass]:
    """Those that have a peak. There are none without coordinates."""
    best = best_scores(comparison)
    for experiment in comparison.experiments if comparison.regions else ():
        rows, signals = comparison.rows_of(experiment), experiment.signals()
        if experiment.strengths is not None:
            signals = {"strength": experiment.strengths} | signals
        for name in CLASSES:
            inside = comparison.classes[rows] == name
            if len(own := rows[inside]):
                yield PeakClass(
                    experiment,
                    name,
                    own,
                    float(np.isfinite(best[own]).mean()),
                    known_median(best[own]),
                    comparison.parts[own].mean(axis=0).clip(0, 1).tolist(),
                    {key: known_median(values[inside]) for key, values in signals.items()},
                )
