"""The final model, which puts peaks and controls in clusters by one rule."""

from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined.component import MOTIF, Component
from thicweed_core.clustering.refined.costs import VARIANT_COST
from thicweed_core.clustering.refined.extensions import Extension, divide
from thicweed_core.clustering.refined.mixture import Rows

# A loose motif can seem to be in every peak, so "no motif" keeps a least prior weight. With
# controls it is such that a cluster's faintest members are clearly commoner among the peaks.
LEAST_NONE, LEAST_NONE_WITH_CONTROLS = 0.05, 0.6


class Variant(NamedTuple):
    """What becomes one cluster: a motif's sites that hold an extension, or those with none."""

    motif: Component
    extension: Extension | None = None


class Calls(NamedTuple):
    groups: dict[Variant, Group]
    posteriors: NDArray[np.float64]  # by row of the packed sequences: of its cluster, or of none
    odds: NDArray[np.float64]  # in the order of the rows: of any motif against none


@dataclass(frozen=True, eq=False)
class Scored:
    """Rows, with each component's share of their stratum times its likelihood ratio."""

    rows: Rows
    weights: dict[Component, NDArray[np.float64]]

    @classmethod
    def of(cls, rows: Rows, shares: dict[Component, NDArray], workers: Workers) -> "Scored":
        ratios = workers.map(partial(rows.peaks.ratios, rows=rows.numbers), shares)
        pairs = zip(shares.items(), ratios, strict=True)
        return cls(rows, {motif: share[rows.strata] * ratio for (motif, share), ratio in pairs})

    def total(self, motifs: list[Component]) -> NDArray[np.float64]:
        return sum((self.weights[motif] for motif in motifs), np.zeros(len(self.rows)))


@dataclass(frozen=True, eq=False)
class Model:
    """Common patterns and tracts have no part here: a site counts whatever else its peak holds."""

    variants: list[Variant]
    rivals: list[Component]  # repeats that are not reported; their peaks go to cluster 0
    none: NDArray[np.float64]  # by stratum: the weight of no motif
    minor: set[Component]  # like a larger motif, to which they leave the doubtful peaks

    @property
    def motifs(self) -> list[Component]:
        return [motif for motif, extension in self.variants if extension is None]

    def call(self, scored: Scored) -> Calls:
        """A row has no motif unless all together are likelier, since variants split their vote."""
        rows, motifs, peaks = scored.rows, self.motifs, scored.rows.peaks
        scored = self._without_distant_repeats(scored)
        none, total = self.none[rows.strata] + scored.total(self.rivals), scored.total(motifs)
        weights = np.array([np.where(total < none, np.inf, 0), *map(scored.weights.get, motifs)])
        fees = VARIANT_COST * np.array([False, *(motif in self.minor for motif in motifs)])
        labels = (weights * np.exp(-fees)[:, None]).argmax(axis=0)
        posteriors, groups = np.ones(len(peaks.sequences)), {}
        posteriors[rows.numbers] = np.where(labels, weights[labels, np.arange(len(rows))], none) / (
            total + none
        )
        for label, motif in enumerate(motifs, 1):
            sites = peaks.best_sites(motif, np.sort(rows.numbers[labels == label]))
            extensions = [e for m, e in self.variants if m is motif and e]
            parts, chances = divide(peaks, sites, extensions)
            posteriors[sites.rows] *= chances
            for part, extension in enumerate([None, *extensions]):
                shift = extension.shift if extension else 0
                groups[Variant(motif, extension)] = sites.subset(parts == part).shifted(shift)
        return Calls(groups, posteriors, total / none)

    def _without_distant_repeats(self, scored: Scored) -> Scored:
        """A repeat can take a motif's peak only by holding its site."""
        rows, peaks, weights = scored.rows, scored.rows.peaks, dict(scored.weights)
        motifs = [motif for motif in self.motifs if motif.history.kind == MOTIF]
        total = scored.total(motifs)
        has_site = total >= self.none[rows.strata]
        for repeat in [each for each in self.motifs + self.rivals if each not in motifs]:
            contested = np.flatnonzero(has_site & (weights[repeat] > total))
            if not len(contested):
                continue
            numbers = rows.numbers[contested]
            best = np.argmax([weights[motif][contested] for motif in motifs], axis=0)
            distances = peaks.best_sites(repeat, numbers).sites // 2
            for label in np.unique(best):
                sites = peaks.best_sites(motifs[label], numbers[best == label]).sites
                distances[best == label] -= sites // 2
            weights[repeat] = weights[repeat].copy()
            weights[repeat][contested[2 * np.abs(distances) > len(repeat.columns)]] = 0
        return Scored(rows, weights)
