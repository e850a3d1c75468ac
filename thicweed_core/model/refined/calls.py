"""Put sequences in a model's clusters. Peaks, controls and new DNA go by this one rule."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import N, Sequences
from thicweed_core.base.statistics import storey_q_values
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.component import Component, Dna
from thicweed_core.model.refined.extensions import divide
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.refined.tuning import LEAST_FOLD, LEAST_NONE
from thicweed_core.model.repeats import MOTIF


class Scores:
    """What patterns make of some rows. Each is worked out once, however many models it is in."""

    def __init__(self, dna: Dna, rows: NDArray[np.int64], workers: Workers) -> None:
        self.dna, self.rows, self.workers, self.strata = dna, rows, workers, dna.strata[rows]
        self._scored: dict[Pattern, tuple[Component, NDArray[np.float64], NDArray[np.int32]]] = {}

    @classmethod
    def of(
        cls, model: Model, sequences: Sequences, rows: NDArray[np.int64], workers: Workers
    ) -> "Scores":
        """For these sorted rows of any sequences, each of which must have a base."""
        lengths = sequences.lengths[rows]
        dna = Dna.prepare(sequences, pack(sequences), lengths, model.background, model.settings)
        return cls(dna, rows, workers)

    def weights(self, patterns: list[Pattern]) -> NDArray[np.float64]:
        """(patterns, rows): the share of the row's stratum times the likelihood ratio."""
        new = [pattern for pattern in patterns if pattern not in self._scored]
        self._scored.update(zip(new, self.workers.map(self._score, new), strict=True))
        return np.array([self._scored[each][1] for each in patterns]).reshape(-1, len(self.rows))

    def best_sites(self, pattern: Pattern, chosen: NDArray[np.int64]) -> Aligned:
        """The best site in the rows at these indices, for a pattern that has been weighed."""
        component, _, sites = self._scored[pattern]
        new = chosen[sites[chosen] < 0]
        sites[new] = self.dna.best_sites(component, self.rows[new]).sites
        return Aligned(self.rows[chosen], sites[chosen].astype(np.int64))

    def _score(self, pattern: Pattern) -> tuple[Component, NDArray[np.float64], NDArray[np.int32]]:
        component = self.dna.seed(pattern.weights, pattern.density)
        weights = pattern.shares[self.strata] * self.dna.ratios(component, self.rows)
        return component, weights, np.full(len(self.rows), -1, np.int32)


class Calls(NamedTuple):
    members: list[Aligned]  # of each of the model's variants
    posteriors: NDArray[np.float64]  # by row: of its cluster, or of having no site
    odds: NDArray[np.float64]  # by row: of any cluster against none


class Assignment(NamedTuple):
    members: list[Aligned]  # of each cluster
    posteriors: NDArray[np.float64]  # both by sequence
    q_values: NDArray[np.float64]  # NaN in cluster 0, which claims nothing


def assign(model: Model, scores: Scores, size: int) -> Assignment:
    """The clusters of the first `size` sequences. Those that were not scored are in none."""
    members, posteriors, odds = call(model, scores)
    by_sequence, is_placed = np.ones((2, size)), np.zeros(size, bool)
    by_sequence[:, scores.rows] = posteriors, storey_q_values(odds, model.null_odds)
    for group in members:
        is_placed[group.rows] = True
    return Assignment(members, by_sequence[0], np.where(is_placed, by_sequence[1], np.nan))


def call(model: Model, scores: Scores) -> Calls:
    """A row is in no cluster unless all together are likelier, since variants split their vote.

    A loose motif can seem to be in every peak. So with controls, a member must also be LEAST_FOLD
    times as likely with a site as without.
    """
    patterns, everything = model.patterns, [*model.patterns, *model.rivals]
    blank = np.zeros(len(model.background.words))
    in_motifs = sum((each.shares for each in patterns if each.kind == MOTIF), blank)
    none = np.maximum(1 - sum((each.shares for each in everything), blank), LEAST_NONE)
    bar = np.maximum(none, LEAST_FOLD * in_motifs * model.has_controls)[scores.strata]
    weights = _yielding_to_sites(everything, scores, bar)
    total, rivals = weights[: len(patterns)].sum(axis=0), weights[len(patterns) :].sum(axis=0)
    fees = np.exp([each.fee for each in patterns])
    placed = np.flatnonzero(total >= bar + rivals)
    none = none[scores.strata] + rivals
    posteriors, found = none / (total + none), {}
    labels = (weights[: len(patterns), placed].T / fees).argmax(axis=1) if patterns else placed
    for label, pattern in enumerate(patterns):
        own = placed[labels == label]
        sites = scores.best_sites(pattern, own)
        extensions = [v.extension for v in model.variants if v.pattern is pattern and v.extension]
        parts, chances = divide(scores.dna, sites, extensions)
        posteriors[own] = chances * weights[label, own] / (total[own] + none[own])
        for part, extension in enumerate([None, *extensions]):
            shift = extension.shift if extension else 0
            found[pattern, extension] = sites.subset(parts == part).shifted(shift)
    members = [
        found[v.pattern, v.extension].placed(v.reverse, v.shift, scores.dna.width)
        for v in model.variants
    ]
    return Calls(members, posteriors, total / none)


def _yielding_to_sites(
    patterns: list[Pattern], scores: Scores, bar: NDArray[np.float64]
) -> NDArray[np.float64]:
    """The patterns' weights, but 0 for a repeat in a row whose site it does not account for.

    Such a site reaches the bar even over what the repeat makes of the same bases.
    """
    weights, dna = scores.weights(patterns), scores.dna
    motifs = np.flatnonzero([pattern.kind == MOTIF for pattern in patterns])
    total = weights[motifs].sum(axis=0)
    for index, repeat in enumerate(patterns):
        contested = np.flatnonzero((total >= bar) & (weights[index] > bar))
        if repeat.kind == MOTIF or not len(contested):
            continue
        best = motifs[weights[np.ix_(motifs, contested)].argmax(axis=0)]
        for label in np.unique(best):
            rows = contested[best == label]
            copies, sites = (scores.best_sites(p, rows) for p in (repeat, patterns[label]))
            ends = sites.places(np.flatnonzero(patterns[label].weights.any(axis=1)), dna.width)
            places = copies.places(np.arange(dna.width), dna.width)
            is_shared = (places >= ends.min(1)[:, None]) & (places <= ends.max(1)[:, None])
            codes = np.where(is_shared, copies.windows(dna.sequences, dna.width), N)
            nats = np.pad(repeat.weights, ((0, 0), (0, 1)))[np.arange(dna.width), codes].sum(axis=1)
            weights[index, rows[np.log(total[rows] / bar[rows]) >= nats]] = 0
    return weights
