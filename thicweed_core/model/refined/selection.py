"""Which candidates become clusters."""

import math
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from thicweed_core.model.describe import describe, size_order
from thicweed_core.model.layout import lay_out
from thicweed_core.model.refined.calls import Calls, Scores, assign, call
from thicweed_core.model.refined.candidates import Candidate, p_value
from thicweed_core.model.refined.extensions import find_extensions
from thicweed_core.model.refined.kinds import kind_of_variant
from thicweed_core.model.refined.model import Extension, Model, Pattern, Variant
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.tasks import Tasks
from thicweed_core.model.refined.tuning import MAX_Q, SAMPLE
from thicweed_core.model.refined.unreported import Rejected, corrected
from thicweed_core.model.repeats import MOTIF
from thicweed_core.model.result import Clustering


class _Tested(NamedTuple):
    model: Model
    peaks: Calls
    null: Calls
    p_values: np.ndarray


class Selection:
    """Drops the worst candidate, and sorts the peaks again, until all that are left pass."""

    def __init__(self, samples: Samples, tasks: Tasks) -> None:
        self.samples, self.dna, self.tasks = samples, samples.dna, tasks
        self.peaks = Scores(self.dna, samples.everyone, tasks.workers)
        self.null = Scores(self.dna, samples.null, tasks.workers)
        self.candidates: dict[Pattern, Candidate] = {}
        self.extensions: dict[Pattern, list[Extension]] = {}
        self.rejected: list[Rejected] = []

    def run(self, candidates: list[Candidate]) -> Clustering:
        """The clustering that these candidates give, with those that passed an earlier run."""
        earlier = [Variant(pattern) for pattern in self.extensions]
        candidates = [each for each in candidates if each.pattern not in self.extensions]
        self.candidates |= {each.pattern: each for each in candidates}
        tested = self._test(earlier + [Variant(each.pattern) for each in candidates])
        faults = {v: self.candidates[v.pattern].fault for v in tested.model.variants}
        tested = self._passing(self._without(tested, {v: f for v, f in faults.items() if f}))
        tested = self._passing(self._extended(tested))
        return self._clustering(self._passing(self._placed(tested)))

    def _test(self, variants: list[Variant]) -> _Tested:
        samples, kept = self.samples, {variant.pattern for variant in variants}
        repeats = (p for p, each in self.candidates.items() if p.kind != MOTIF and not each.fault)
        rivals = tuple(pattern for pattern in repeats if pattern not in kept)
        known = self.dna.settings, self.dna.background, samples.has_controls
        model = Model(*known, tuple(variants), rivals, np.zeros(0))
        peaks, null = call(model, self.peaks), call(model, self.null)
        tested = zip((self.candidates[v.pattern] for v in variants), peaks[0], null[0], strict=True)
        return _Tested(model, peaks, null, np.array([p_value(samples, *each) for each in tested]))

    def _passing(self, tested: _Tested) -> _Tested:
        while (corrected(tested.p_values, self.rejected) > MAX_Q).any():
            worst = tested.model.variants[int(tested.p_values.argmax())]
            if not worst.extension:  # a motif takes back its extensions' sites before it goes
                worst = [v for v in tested.model.variants if v.pattern is worst.pattern][-1]
            tested = self._without(tested, {worst: "not_enriched"})
        return tested

    def _without(self, tested: _Tested, reasons: dict[Variant, str]) -> _Tested:
        variants = tested.model.variants
        for variant, ours, theirs in zip(variants, tested.peaks[0], tested.null[0], strict=True):
            if variant in reasons:
                self.rejected.append(Rejected(ours, len(theirs), reasons[variant]))
        return self._test([v for v in variants if v not in reasons]) if reasons else tested

    def _extended(self, tested: _Tested) -> _Tested:
        patterns, is_distinct = tested.model.patterns, self.samples.is_distinct
        new = {
            pattern: partial(find_extensions, self.dna, sites.subset(is_distinct[sites.rows]))
            for pattern, sites in zip(patterns, tested.peaks.members, strict=True)
            if pattern.kind == MOTIF and pattern not in self.extensions
        }
        known = self.extensions | dict(zip(new, self.tasks.run(new.values()), strict=True))
        self.extensions = {pattern: known.get(pattern, []) for pattern in patterns}
        more = [Variant(pattern, e) for pattern in patterns for e in self.extensions[pattern]]
        return self._test([*tested.model.variants, *more]) if more else tested

    def _placed(self, tested: _Tested) -> _Tested:
        """What fits in max_clusters. Whatever would be reported as a repeat goes first."""
        variants, places = tested.model.variants, self.dna.settings.max_clusters
        if len(variants) <= places:
            return tested
        repeats = {v for v, k in zip(variants, self._kinds(tested), strict=True) if k != MOTIF}
        families = {v.pattern for v in repeats if not v.extension}
        repeats |= {v for v in variants if v.pattern in families}
        unplaced = sorted(variants, key=lambda v: (v in repeats, self._rank(v)))[places:]
        reasons = {v: "repeat" if v in repeats else "max_clusters" for v in unplaced}
        return self._without(tested, reasons)

    def _kinds(self, tested: _Tested) -> list[str]:
        clusters = zip(tested.model.variants, tested.peaks.members, strict=True)
        return [kind_of_variant(self.dna, *each) for each in clusters]

    def _rank(self, variant: Variant) -> tuple[bool, float]:
        """Different motifs come first, and then their variants."""
        is_variant, nats = self.candidates[variant.pattern].is_variant, self._nats(variant)
        if variant.extension and is_variant:  # never before the motif that it extends
            nats = min(nats, self._nats(Variant(variant.pattern)))
        return bool(variant.extension) or is_variant, -nats

    def _nats(self, variant: Variant) -> float:
        if variant.extension:
            return variant.extension.evidence
        return self.candidates[variant.pattern].evidence * len(self.samples.distinct)

    def _clustering(self, tested: _Tested) -> Clustering:
        """Number and lay out the clusters in the model, and assign the peaks by that alone."""
        sequences, settings, null = self.samples.sequences, self.dna.settings, tested.null
        variants, members, kinds = tested.model.variants, tested.peaks.members, self._kinds(tested)
        placings = lay_out(members, kinds, sequences, settings)
        order = size_order(members)
        model = replace(
            tested.model,
            background=replace(self.dna.background),  # without the tables that the search cached
            variants=tuple(replace(variants[i], **placings[i]._asdict()) for i in order),
            null_odds=null.odds[:: math.ceil(len(null.odds) / SAMPLE)],
        )
        groups, posteriors, q_values = assign(model, self.peaks, len(sequences))
        groups = [
            replace(group, kind=kinds[i], evidence=self._nats(variants[i]))
            for i, group in zip(order, groups, strict=True)
        ]
        found = describe(groups, sequences, settings, posteriors)
        by_cluster = corrected(tested.p_values, self.rejected)
        clusters = [
            self.samples.measured(cluster, len(null.members[i]), float(by_cluster[i]))
            for i, cluster in zip(order, found.clusters, strict=True)
        ]
        controls = len(self.samples.null) * self.samples.has_controls
        return replace(found, clusters=clusters, q_values=q_values, controls=controls, model=model)
