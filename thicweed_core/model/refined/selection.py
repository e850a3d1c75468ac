"""Which patterns lead clusters."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from thicweed_core.base.parallel import Workers
from thicweed_core.model.describe import describe, size_order
from thicweed_core.model.refined.calls import Calls, Scores, assign, call
from thicweed_core.model.refined.candidates import Candidate, corrected
from thicweed_core.model.refined.catalogue import Catalogue
from thicweed_core.model.refined.kernels.shares import best_factor
from thicweed_core.model.refined.model import Model
from thicweed_core.model.refined.motifs import Found
from thicweed_core.model.refined.tuning import (
    FEWEST_MEMBERS,
    LEAST_GAIN,
    LEAST_NONE,
    MAX_Q,
    PLAIN,
    SAMPLE,
)
from thicweed_core.model.repeats import MOTIF
from thicweed_core.model.result import Clustering


class _Tested(NamedTuple):
    leading: list[Candidate]
    model: Model
    peaks: Calls
    null: Calls | None
    q_values: np.ndarray


class Selection:
    """Drops the worst cluster, and sorts the peaks again, until all that are left pass."""

    def __init__(self, catalogue: Catalogue, found: Found, workers: Workers) -> None:
        self.catalogue, self.found, self.samples = catalogue, found, catalogue.samples
        self.peaks = Scores(self.samples.dna, self.samples.everyone, found.sites, workers)
        self.null = Scores(self.samples.dna, self.samples.null, found.null_sites, workers)
        self.unplaced: list[Candidate] = []

    def run(self) -> Clustering:
        sound = [each for each in self.catalogue.kept if not each.fault]
        first = [each for each in sound if not each.is_further]
        further = [c for c in sound if c.is_further and c.pattern.kind == MOTIF]
        tested = self._passing(first + self._paying(further, first))
        ranked, places = sorted(tested.leading, key=_claim), self.samples.dna.settings.max_clusters
        for each in ranked[places:]:
            reason = "max_clusters" if each.pattern.kind == MOTIF else "repeat"
            self.unplaced.append(replace(each, fault=reason))
        return self._clustering(self._passing(ranked[:places]) if self.unplaced else tested)

    def _paying(self, further: list[Candidate], leading: list[Candidate]) -> list[Candidate]:
        """The motifs of further searches that explain whole peaks better than the clusters do."""
        rivals = [c for c in self.catalogue.kept if c in leading or c.pattern.kind != MOTIF]
        patterns, strata, paying = [each.pattern for each in rivals], self.peaks.strata, []
        none = np.maximum(1 - sum(each.shares[strata] for each in patterns), LEAST_NONE)
        mixed = none + self.peaks.weights(patterns).sum(axis=0)
        for each in sorted(further, key=lambda each: -each.evidence):
            leverage = self.peaks.weights([each.pattern])[0] / mixed - each.pattern.shares[strata]
            leverage *= self.samples.is_distinct[self.peaks.rows]
            factor = best_factor(leverage, 1.0)
            gain = np.log1p(factor * leverage).sum()
            if gain > LEAST_GAIN * len(mixed) + min(PLAIN, each.evidence * len(mixed) / 2):
                each.pattern = replace(each.pattern, shares=factor * each.pattern.shares)
                mixed *= 1 + factor * leverage
                paying.append(each)
        return paying

    def _passing(self, leading: list[Candidate]) -> _Tested:
        while ((tested := self._test(leading)).q_values > MAX_Q).any():
            sizes = [len(members) for members in tested.peaks.members]
            worst = max(range(len(leading)), key=lambda i: (tested.q_values[i], -sizes[i]))
            leading = leading[:worst] + leading[worst + 1 :]
        return tested

    def _test(self, leading: list[Candidate]) -> _Tested:
        samples, others = self.samples, [c for c in self.catalogue.kept if c not in leading]
        patterns = tuple(each.pattern for each in leading + others)
        model = replace(self.found.model, patterns=patterns, clusters=len(leading))
        peaks, null = (
            call(model, self.peaks),
            call(model, self.null) if samples.has_controls else None,
        )
        p_values = [
            max(samples.p_value(samples.distinct, ours.rows, theirs.rows), each.p_value)
            if len(ours) >= FEWEST_MEMBERS
            else 1
            for each, ours, theirs in zip(leading, peaks[0], (null or peaks)[0], strict=True)
        ]
        return _Tested(leading, model, peaks, null, corrected(p_values, self.catalogue.rejected))

    def _clustering(self, tested: _Tested) -> Clustering:
        """Number the clusters in the model, and assign the peaks by that alone."""
        samples, order, null = self.samples, size_order(tested.peaks.members), tested.null
        leading, others = [tested.leading[i] for i in order], tested.model.patterns[len(order) :]
        model = replace(tested.model, patterns=(*(each.pattern for each in leading), *others))
        if null:
            model = replace(model, null_odds=null.odds[:: math.ceil(len(null.odds) / SAMPLE)])
        groups, posteriors, q_values = assign(model, self.peaks, len(samples.sequences))
        groups = [
            replace(group, kind=each.pattern.kind, evidence=each.evidence * len(samples.distinct))
            for each, group in zip(leading, groups, strict=True)
        ]
        found = describe(groups, samples.sequences, model.settings, posteriors)
        motifs, clusters, controls = [each.pattern.motif for each in leading], [], len(samples.null)
        for i, motif, cluster in zip(order, motifs, found.clusters, strict=True):
            group = motifs.index(motif) + 1 if motif else cluster.number
            cluster = replace(cluster, lead=motif, group=group)
            if null:
                held, share = len(null.members[i]), cluster.size / len(samples.everyone)
                figures = {"control_share": held / controls, "q_value": tested.q_values[i]}
                cluster = replace(cluster, enrichment=share * controls / max(held, 1), **figures)
            clusters.append(cluster)
        return replace(found, clusters=clusters, q_values=q_values, controls=controls, model=model)


def _claim(candidate: Candidate) -> tuple[bool, bool, float]:
    """Different motifs get the places first, then their variants, and then repeats."""
    return candidate.pattern.kind != MOTIF, candidate.leader is not candidate, -candidate.evidence
