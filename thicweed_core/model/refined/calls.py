"""Sort sequences into a model's clusters. Peaks, controls and new DNA go by this one rule."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.statistics import storey_q_values
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.component import Component, Dna
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.refined.tuning import LEAST_FOLD, LEAST_NONE
from thicweed_core.model.repeats import MICROSATELLITE, MOTIF
from thicweed_core.model.result import Sites


class Scores:
    """What patterns make of some rows. Each is worked out once, however many models it is in."""

    def __init__(self, dna: Dna, rows: NDArray[np.int64], sites: Sites, workers: Workers) -> None:
        self.dna, self.rows, self.workers, self.strata = dna, rows, workers, dna.strata[rows]
        self.sites = sites  # of the found motifs in these rows
        self._scored: dict[Pattern, tuple[Component, NDArray[np.float64], NDArray[np.int32]]] = {}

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
        return Aligned(self.rows[chosen], sites[chosen].astype(np.int64)).shifted(pattern.shift)

    def _score(self, pattern: Pattern) -> tuple[Component, NDArray[np.float64], NDArray[np.int32]]:
        component = self.dna.seed(pattern.weights, pattern.density)
        weights = pattern.shares[self.strata] * self.dna.ratios(component, self.rows)
        return component, weights, np.full(len(self.rows), -1, np.int32)


class Calls(NamedTuple):
    members: list[Aligned]  # of each cluster
    posteriors: NDArray[np.float64]  # by row: of its cluster, or of having no site
    odds: NDArray[np.float64]  # by row: of any cluster against none


class Assignment(NamedTuple):
    members: list[Aligned]  # of each cluster
    posteriors: NDArray[np.float64]  # both by sequence
    q_values: NDArray[np.float64]  # NaN in cluster 0, which claims nothing, and without controls


def assign(model: Model, scores: Scores, size: int) -> Assignment:
    """The clusters of the first `size` sequences. Those that were not scored are in none."""
    members, chances, odds = call(model, scores)
    posteriors, q_values, is_placed = np.ones(size), np.full(size, np.nan), np.zeros(size, bool)
    posteriors[scores.rows] = chances
    if len(model.null_odds):
        q_values[scores.rows] = storey_q_values(odds, model.null_odds)
    for group in members:
        is_placed[group.rows] = True
    return Assignment(members, posteriors, np.where(is_placed, q_values, np.nan))


def call(model: Model, scores: Scores) -> Calls:
    """A row is in no cluster unless all together are likelier, since variants split their vote.

    A loose motif can seem to be in every peak. So with controls, a member must also be LEAST_FOLD
    times as likely with a site as without.
    """
    count = model.clusters
    patterns = [p for i, p in enumerate(model.patterns) if i < count or p.kind != MOTIF]
    is_motif = np.array([each.kind == MOTIF for each in patterns], bool)
    shares = np.array([each.shares for each in patterns]).reshape(-1, len(model.background.words))
    none = np.maximum(1 - shares.sum(axis=0), LEAST_NONE)
    bar = np.maximum(none, LEAST_FOLD * shares[is_motif].sum(axis=0) * model.has_controls)
    weights, bar = scores.weights(patterns), bar[scores.strata]
    # A microsatellite yields a row that has a site which it does not account for.
    leading, sites = [p.motif for p in patterns[:count] if p.kind == MOTIF], scores.sites
    has_site = np.isin(scores.rows, sites.rows[np.isin(sites.motifs, leading)])
    is_tandem = np.array([each.kind == MICROSATELLITE for each in patterns], bool)
    weights[np.ix_(is_tandem, has_site & (weights[is_motif].sum(axis=0) >= bar))] = 0
    total, rivals = weights[:count].sum(axis=0), weights[count:].sum(axis=0)
    placed = np.flatnonzero(total >= bar + rivals)
    none = none[scores.strata] + rivals
    posteriors, members = none / (total + none), []
    fees = np.exp([each.fee for each in patterns[:count]])
    labels = (weights[:count, placed].T / fees).argmax(axis=1) if count else placed
    for label, pattern in enumerate(patterns[:count]):
        own = placed[labels == label]
        posteriors[own] = weights[label, own] / (total[own] + none[own])
        members.append(scores.best_sites(pattern, own))
    return Calls(members, posteriors, total / none)
