"""Which of the search's components become clusters."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import benjamini_hochberg
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined import costs
from thicweed_core.clustering.refined.calls import (
    LEAST_NONE,
    LEAST_NONE_WITH_CONTROLS,
    Calls,
    Model,
    Scored,
    Variant,
)
from thicweed_core.clustering.refined.component import MOTIF, Component
from thicweed_core.clustering.refined.evidence import left_out_evidence
from thicweed_core.clustering.refined.extensions import find_extensions
from thicweed_core.clustering.refined.kinds import kind_of_sites
from thicweed_core.clustering.refined.samples import Samples
from thicweed_core.clustering.refined.search import SPARE_PLACES, Search
from thicweed_core.clustering.refined.significance import enrichment_p_value, peak_q_values
from thicweed_core.clustering.repeats import kind_of

MAX_Q = 0.05  # of a cluster that is reported


class Selected(NamedTuple):
    groups: list[Group]
    posteriors: NDArray[np.float64]  # both by row of the packed sequences
    q_values: NDArray[np.float64]


class Selection:
    def __init__(self, search: Search, samples: Samples) -> None:
        self.search, self.peaks, self.is_distinct = search, search.peaks, samples.is_distinct
        self.distinct = len(samples.distinct)
        mixture, found = (
            search.mixture,
            (search.motifs + search.repeats)[: search.places + SPARE_PLACES],
        )
        tested = found[: search.places]
        tasks = (partial(left_out_evidence, mixture, m, search.usual_density) for m in tested)
        self.evidence = dict(zip(tested, search.tasks.run(tasks), strict=True))
        self.shares = {motif: mixture[motif].share for motif in found}
        self.minor = {
            motif
            for rank, motif in enumerate(search.motifs)
            if any(costs.kinship(self.peaks, motif, larger) for larger in search.motifs[:rank])
        }
        score = partial(Scored.of, shares=self.shares, workers=search.tasks.workers)
        self.everyone, self.null = (
            score(samples.rows(n)) for n in (samples.everyone, samples.null)
        )
        self.has_controls = len(samples.guiding) > 0

    def run(self, *, extend: bool = True) -> Selected:
        variants = [Variant(motif) for motif in self.evidence if self._comes_back(motif)]
        variants = self._placed(variants + (self._extensions(variants) if extend else []))
        while True:
            model = self._model(variants)
            ours, theirs = model.call(self.everyone), model.call(self.null)
            p_values = np.array([self._p_value(v, ours, theirs) for v in variants])
            q_values = benjamini_hochberg(p_values)
            if not self.has_controls or not (q_values > MAX_Q).any():
                break
            worst = variants[int(p_values.argmax())]
            variants = [v for v in variants if worst not in (v, Variant(v.motif))]
        groups = [
            self._described(variant, ours.groups[variant], len(theirs.groups[variant]), q_value)
            for variant, q_value in zip(variants, q_values.tolist(), strict=True)
            if len(ours.groups[variant])
        ]
        by_peak = np.ones(len(ours.posteriors))
        by_peak[self.everyone.rows.numbers] = peak_q_values(ours.odds, theirs.odds)
        return Selected(groups, ours.posteriors, by_peak)

    def _comes_back(self, motif: Component) -> bool:
        """A variant must pay in each half of the peaks, by the other half's fit."""
        sizes, halves = self.search.mixture.sizes, self.evidence[motif].halves
        larger = [other for other in self.search.motifs if sizes[other] > sizes[motif]]
        owed = max((costs.variant_cost(self.peaks, sizes, motif, m) for m in larger), default=0)
        if motif.history.kind != MOTIF or not owed:
            return bool(halves.sum() > 0)
        return bool(2 * halves.min() > (1 - costs.WAIVED) * owed)

    def _extensions(self, variants: list[Variant]) -> list[Variant]:
        groups = self._model(variants).call(self.everyone).groups
        sites = {
            motif: group.subset(self.is_distinct[group.rows])
            for (motif, _), group in groups.items()
            if motif.history.kind == MOTIF and len(group)
        }
        found = self.search.tasks.run(
            partial(find_extensions, self.peaks, s) for s in sites.values()
        )
        return [Variant(m, each) for m, own in zip(sites, found, strict=True) for each in own]

    def _placed(self, variants: list[Variant]) -> list[Variant]:
        """Different motifs come first, then their variants, and then repeats."""
        minor = self.search.variants()

        def rank(variant: Variant) -> tuple[bool, bool, float]:
            motif, extension = variant
            nats = self._nats(variant)
            if extension and motif in minor:  # never before the motif that it extends
                nats = min(nats, self._nats(Variant(motif)))
            return motif.history.kind != MOTIF, bool(extension) or motif in minor, -nats

        return sorted(variants, key=rank)[: self.search.places]

    def _model(self, variants: list[Variant]) -> Model:
        repeats = [motif for motif in self.shares if motif.history.kind != MOTIF]
        rivals = [motif for motif in repeats if Variant(motif) not in variants]
        taken = (self.shares[m] for m in rivals + [m for m, extension in variants if not extension])
        spare = 1 - sum(taken, np.zeros_like(self.search.mixture.totals))
        least = LEAST_NONE_WITH_CONTROLS if self.has_controls else LEAST_NONE
        return Model(variants, rivals, np.maximum(spare, least), self.minor)

    def _nats(self, variant: Variant) -> float:
        if variant.extension:
            return variant.extension.evidence
        scale = self.distinct / len(self.search.mixture.rows)
        return float(self.evidence[variant.motif].halves.sum() * scale)

    def _p_value(self, variant: Variant, ours: Calls, theirs: Calls) -> float:
        """Copies count once, and the members that the fit has flattered are taken off."""
        members = float(self.is_distinct[ours.groups[variant].rows].sum())
        members *= self.evidence[variant.motif].members_kept
        peaks, controls = self.distinct, len(self.null.rows)
        return enrichment_p_value(members, peaks, len(theirs.groups[variant]), controls)

    def _described(self, variant: Variant, group: Group, in_controls: int, q_value: float) -> Group:
        motif, kind = variant.motif, kind_of(group, self.peaks.sequences)
        if motif.history.kind != MOTIF:
            kind = motif.history.kind if kind == MOTIF else kind
        elif kind != MOTIF and not variant.extension:
            kind = kind_of_sites(self.peaks, motif, group)
        group = replace(group, evidence=self._nats(variant), kind=kind)
        if not self.has_controls:
            return group
        controls = len(self.null.rows)
        enrichment = len(group) / len(self.everyone.rows) / (max(in_controls, 1) / controls)
        return replace(
            group, control_share=in_controls / controls, q_value=q_value, enrichment=enrichment
        )
