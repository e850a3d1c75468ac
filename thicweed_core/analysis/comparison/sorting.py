"""Sort the peaks of all data sets under one set of clusters, by one rule.

Only variants of one motif, and repeats like it, compete. So a peak may be in several clusters.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.comparison.peaks import Peaks
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import count_sites
from thicweed_core.base.motif import Motif
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.component import Component
from thicweed_core.model.refined.kernels.columns import fit_columns
from thicweed_core.model.refined.kernels.positions import fit_density
from thicweed_core.model.refined.tuning import FEWEST_MEMBERS, LEAST_FOLD, LEAST_NONE, RAREST
from thicweed_core.model.result import Cluster
from thicweed_core.model.variants import are_alike, are_variants

FOLDS = 5  # of the loci; each is scored by motifs that were fitted to the others
FULL_SAY = 50  # sites, from which a data set has as much say in a logo as any other
STEPS = 40  # of EM, for the shares

Values = NDArray[np.float64]


class Sorted(NamedTuple):
    """A cluster, and its sites in the peaks and in their shuffles."""

    cluster: Cluster
    members: Aligned
    bits: Values  # of each member's site, over the background
    read: Aligned  # whose bases are compared: of the largest variant, all sites that fit it
    anywhere: NDArray[np.int64]  # the rows that would be members if summits counted for nothing


class _Sample(NamedTuple):
    """The sites that a motif is fitted to again."""

    cluster: Cluster  # with the logo that it came with
    sites: Aligned
    votes: Values  # which sum to the number of sites that they are worth
    counts: Values  # (FOLDS, W, 5)
    floor: Values


@dataclass(frozen=True, eq=False)
class Sorter:
    peaks: Peaks
    repeats: list[Cluster]

    def sort(self, clusters: list[Cluster]) -> list[Sorted]:
        """Each group's variants together. A logo whose sites prove to be another's is left out."""
        found = []
        for group in sorted({cluster.group for cluster in clusters}):
            variants = [each for each in clusters if each.group == group]
            motifs, rows = list(map(self._as_given, variants)), self.peaks.filled
            floors = [self._floor(each, clusters) for each in variants]
            ratios = self._ratios(motifs, rows)
            winners, _ = self._call(ratios * (ratios >= floors))
            samples = map(self._sample, variants, self._sites(motifs, winners), floors)
            if kept := [each for each in samples if not self._is_another(each, clusters)]:
                found += self._refitted(kept)
        return found

    def _refitted(self, samples: list[_Sample]) -> list[Sorted]:
        """No peak is scored by a motif that has seen it, or a few sites would vouch for themselves
        and seem to be one data set's own.
        """
        dna, rows = self.peaks.dna, self.peaks.filled
        near, anywhere = np.zeros((2, len(samples), len(rows)))
        for fold in range(FOLDS):
            if (inside := self._folds[rows] == fold).any():
                motifs = [self._fitted(each, fold) for each in samples]
                near[:, inside] = self._ratios(motifs, rows[inside])
                loose = [dna.seed(each.scorer.weights) for each in motifs]
                anywhere[:, inside] = self._ratios(loose, rows[inside])
        floors = [each.floor for each in samples]
        (winners, fits_first), (lax, _) = (self._call(x * (x >= floors)) for x in (near, anywhere))
        motifs, found = [self._fitted(each) for each in samples], []
        for index, members in enumerate(self._sites(motifs, winners)):
            scorer, read = motifs[index].scorer, members
            if index == 0 and len(samples) > 1:
                read = dna.best_sites(motifs[0], rows[fits_first])
            usual = scorer.log_means[dna.strata[members.rows]]
            nats = members.scores(dna.sequences, scorer.weights) if len(members) else usual
            cluster = replace(_recounted(samples[index]), group=samples[0].cluster.number)
            found.append(
                Sorted(cluster, members, (nats - usual) / np.log(2), read, rows[lax == index])
            )
        return found

    def _call(self, ratios: Values) -> tuple[NDArray[np.int64], NDArray[np.bool_]]:
        """By row: its variant or -1, and whether the first variant would take it unopposed.

        This is the rule of `calls.call`, with one share for each variant in all data sets.
        """
        peaks, datasets = self.peaks, self.peaks.design.datasets
        voters = np.flatnonzero(peaks.is_distinct)
        votes = 1 / np.bincount(datasets[voters])[datasets[voters]]
        shares = _shares(ratios[:, np.searchsorted(peaks.filled, voters)], votes / votes.sum())
        bar = max(1 - shares.sum(), LEAST_NONE, LEAST_FOLD * shares.sum())
        odds = shares[:, None] * ratios
        winners = np.where(odds.sum(axis=0) >= bar, odds.argmax(axis=0), -1)
        return winners, shares.sum() * ratios[0] >= bar

    def _floor(self, cluster: Cluster, clusters: list[Cluster]) -> Values:
        """By row, the ratio to beat: of repeats like the motif, and of a composite's other part."""
        others = [each for each in clusters if each.number == each.group != cluster.group]
        rivals = [
            self._as_given(each)
            for each in self.repeats + others * (cluster.group != cluster.number)
            if are_variants(each.profile, cluster.profile, self.peaks.dna.settings)
        ]
        rows = self.peaks.filled
        return self._ratios(rivals, rows).reshape(-1, len(rows)).max(axis=0, initial=0)

    def _sample(self, cluster: Cluster, sites: Aligned, floor: Values) -> _Sample:
        """A data set's say does not grow with its size, and falls as its sites are by chance."""
        peaks, dna = self.peaks, self.peaks.dna
        sites, held, by_chance = peaks.tally(sites)
        says = (held - by_chance).clip(0) / np.maximum(held, 1) / np.maximum(held, FULL_SAY)
        sites = sites.subset(says[peaks.design.datasets[sites.rows]] > 0)
        datasets, folds = peaks.design.datasets[sites.rows], self._folds[sites.rows]
        counts = np.zeros((FOLDS, dna.width, 5))
        if len(sites):
            says *= says[datasets].sum() / (says[datasets] ** 2).sum()
        for fold, dataset in np.unique(np.column_stack([folds, datasets]), axis=0):
            own = sites.subset((folds == fold) & (datasets == dataset))
            counts[fold] += says[dataset] * count_sites(dna.packed, own.rows, own.sites, dna.width)
        return _Sample(cluster, sites, says[datasets], counts, floor)

    def _is_another(self, sample: _Sample, clusters: list[Cluster]) -> bool:
        found, settings = _recounted(sample).profile, self.peaks.dna.settings
        if are_alike(found, sample.cluster.profile, settings):
            return False
        return any(are_alike(found, each.profile, settings) for each in clusters)

    def _fitted(self, sample: _Sample, left_out: int = -1) -> Component:
        dna, (cluster, sites, votes, counts, _) = self.peaks.dna, sample
        if len(sites) < FEWEST_MEMBERS:
            return self._as_given(cluster)
        kept = self._folds[sites.rows] != left_out
        draws = sites.rows[kept], sites.sites[kept], votes[kept]
        density = fit_density(dna.packed, *draws, 0, dna.context.exposure, dna.summit_density)
        return self._motif(counts[np.arange(FOLDS) != left_out].sum(axis=0), density)

    def _as_given(self, cluster: Cluster) -> Component:
        return self._motif(cluster.size * cluster.motif.probabilities)

    def _motif(self, counts: Values, density: Values | None = None) -> Component:
        """The weights at which the background gives these counts."""
        dna, counts = self.peaks.dna, np.pad(counts[:, :4], ((0, 0), (0, 1)))
        mix = np.bincount(self.peaks.design.strata, minlength=LANES).astype(np.float32)
        weights = np.zeros((dna.width, 4))
        for _ in range(3):
            weights = fit_columns(counts, weights, dna.context.chains, mix)[0]
        return dna.seed(weights, density)

    def _ratios(self, motifs: list[Component], rows: NDArray[np.int64]) -> Values:
        return np.array([self.peaks.dna.ratios(each, rows) for each in motifs])

    def _sites(self, motifs: list[Component], winners: NDArray[np.int64]) -> list[Aligned]:
        dna, rows = self.peaks.dna, self.peaks.filled
        return [dna.best_sites(each, rows[winners == i]) for i, each in enumerate(motifs)]

    @cached_property
    def _folds(self) -> NDArray[np.int64]:
        """By row. They are drawn, since the order of the peaks may have a period."""
        dna, loci = self.peaks.dna, self.peaks.design.loci
        folds = np.random.default_rng(dna.settings.seed).integers(FOLDS, size=len(dna.sequences))
        return np.r_[folds[loci], folds[len(loci) :]]


def _recounted(sample: _Sample) -> Cluster:
    cluster, counts = sample.cluster, sample.counts.sum(axis=0)[:, :4]
    if len(sample.sites) < FEWEST_MEMBERS:
        return cluster
    return replace(cluster, motif=Motif.from_counts(cluster.motif.id, counts))


def _shares(ratios: Values, votes: Values) -> Values:
    """The share of the peaks that hold a real site of each variant."""
    shares = np.full(len(ratios), 0.3 / len(ratios))
    for _ in range(STEPS):
        mixed = max(1 - shares.sum(), RAREST) + np.einsum("v,vp->p", shares, ratios)
        shares = np.maximum(shares * np.einsum("vp,p->v", ratios, votes / mixed), RAREST)
    return shares
