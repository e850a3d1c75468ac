"""What a search found, as patterns, each tested on peaks that it was not fitted to."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.statistics import benjamini_hochberg
from thicweed_core.model.refined import costs
from thicweed_core.model.refined.component import Component
from thicweed_core.model.refined.evidence import left_out_evidence
from thicweed_core.model.refined.kinds import mere_period
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.search import Search
from thicweed_core.model.refined.tuning import APART, LEAST_FOLD, MOTIF_COST, WAIVED, YOUNG
from thicweed_core.model.refined.verdicts import is_assays, is_central, is_sharp
from thicweed_core.model.repeats import MICROSATELLITE, MOTIF, REPEAT


@dataclass(eq=False)
class Candidate:
    """A pattern on its way into the model. It is refitted in place."""

    pattern: Pattern
    sites: float  # for each peak
    is_further: bool  # whether it was found only once other sites had been erased
    evidence: float = 0.0  # nats for each peak, by fits to the other half of the peaks
    fault: str = ""  # why it is not reported: a key of REASONS
    p_value: float = 0.0  # against the controls, by those fits too
    control_share: float = math.nan
    refits_left: int = YOUNG + 1
    sites_before: float = 0.0  # its last refit
    leader: "Candidate" = field(init=False, repr=False)  # the commonest form of its motif

    @property
    def rank(self) -> tuple[bool, bool, float]:
        """Commonest first. Those that are not reported, or place no site, lead no family."""
        return bool(self.fault), not self.pattern.rate, -self.sites


def candidates_of(search: Search, samples: Samples, *, is_further: bool = False) -> list[Candidate]:
    """Motifs and then repeats, largest first."""
    components = search.motifs + search.repeats
    return search.workers.map(partial(_candidate, search, samples, is_further), components)


def corrected(p_values: Sequence[float], rejected: Sequence[Candidate]) -> NDArray[np.float64]:
    """Benjamini and Hochberg's q-values, among these tests and those that have failed."""
    failed = [1.0 for each in rejected if each.fault == "not_enriched"]
    return benjamini_hochberg(np.array([*p_values, *failed], float))[: len(p_values)]


def _candidate(search: Search, samples: Samples, is_further: bool, motif: Component) -> Candidate:
    mixture, dna, is_motif = search.mixture, search.dna, motif.history.kind == MOTIF
    larger = [m for m in search.motifs if is_motif and mixture.size(m) > mixture.size(motif)]
    owed = max((costs.variant_cost(dna, mixture.sizes, motif, m) for m in larger), default=0)
    weights, density, size = motif.scorer.weights, motif.scorer.density, mixture.size(motif)
    rate, shares = size / len(mixture.rows), mixture[motif].share
    pattern = Pattern(weights, density, motif.history.kind, rate, shares, owed / size)
    is_faint, has_controls = is_motif and not is_sharp(mixture, motif), samples.has_controls
    if (period := mere_period(mixture, motif)) is not None:
        # Any site that it had taken in is left for a later search to find.
        pattern = replace(pattern, weights=dna.seed(period).scorer.weights, kind=MICROSATELLITE)
        if is_faint or (is_motif and not has_controls):
            return Candidate(pattern, rate, is_further, fault="composition")
    if is_motif and dna.settings.shifts and is_assays(mixture, motif):
        return Candidate(replace(pattern, kind=MICROSATELLITE), rate, is_further, fault="assay")
    is_unproven = is_faint and dna.settings.shifts and not has_controls
    if is_unproven and (is_further or not is_central(mixture, motif)):
        return Candidate(pattern, rate, is_further, fault="faint")
    crossed, halves = left_out_evidence(mixture, motif, search.usual_density)
    # A variant must pay for itself in each half.
    comes_back = 2 * halves.min() > (1 - WAIVED) * owed if owed else halves.sum() > MOTIF_COST
    fault, evidence = "not_reproduced" * (not comes_back), float(halves.sum()) / len(mixture.rows)
    if fault or not has_controls or pattern.kind == REPEAT:  # which is tested only as a cluster
        return Candidate(pattern, rate, is_further, evidence, fault)
    both, against = (mixture.rows.numbers, samples.null), max(1 / rate, 1 / APART) - 1
    ours, theirs = ((rows, 1 / (1 + against / crossed.ratios(rows))) for rows in both)
    # A fit to half of the peaks shows only part of the fold that the whole must have.
    p_value, _, control_share = samples.site_test(both[0], ours, theirs, LEAST_FOLD**0.5)
    return Candidate(pattern, rate, is_further, evidence, fault, p_value, control_share)
