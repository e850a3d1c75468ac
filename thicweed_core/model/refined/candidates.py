"""What a search found, as patterns, with all that the peaks alone can say of each."""

from dataclasses import dataclass, replace
from functools import partial

from numpy.random import Generator

from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined import costs
from thicweed_core.model.refined.component import Component
from thicweed_core.model.refined.evidence import left_out_evidence
from thicweed_core.model.refined.kinds import mere_period
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.samples import Samples
from thicweed_core.model.refined.search import Search
from thicweed_core.model.refined.tuning import MOTIF_COST, WAIVED
from thicweed_core.model.refined.verdicts import enrichment_p_value, is_central, is_sharp
from thicweed_core.model.repeats import MICROSATELLITE, MOTIF


@dataclass(frozen=True, eq=False)
class Candidate:
    pattern: Pattern
    evidence: float  # nats for each peak, by fits to the other half of the peaks
    members_kept: float  # the share of its members that it would have in peaks that it never saw
    is_variant: bool  # of a larger motif
    fault: str | None  # why it is no motif whatever the controls say: a key of REASONS


def candidates_of(search: Search, *, by_position: bool = True) -> list[Candidate]:
    """Motifs and then repeats, largest first. `by_position` lets the summit speak for a motif."""
    variants = search.variants()
    components = search.motifs + search.repeats
    return search.tasks.run(
        partial(_candidate, search, each, each in variants, by_position) for each in components
    )


def p_value(samples: Samples, candidate: Candidate, peaks: Aligned, null: Aligned) -> float:
    """The one test, of the peaks and the unseen controls that hold a pattern.

    Copies count once, and the members that the fit has flattered are taken off.
    """
    if candidate.fault or not len(peaks):
        return 1.0
    if not samples.has_controls:
        return 0.0
    members = samples.is_distinct[peaks.rows].sum() * candidate.members_kept
    return enrichment_p_value(members, len(samples.distinct), len(null), len(samples.null))


def _candidate(
    search: Search, motif: Component, is_variant: bool, by_position: bool, rng: Generator
) -> Candidate:
    mixture, dna, is_motif = search.mixture, search.dna, motif.history.kind == MOTIF
    larger = [m for m in search.motifs if is_motif and mixture.size(m) > mixture.size(motif)]
    owed = max((costs.variant_cost(dna, mixture.sizes, motif, m) for m in larger), default=0)
    weights, density, share = motif.scorer.weights, motif.scorer.density, mixture[motif].share
    pattern = Pattern(weights, density, share, motif.history.kind, owed / mixture.size(motif))
    is_faint = is_motif and not is_sharp(mixture, motif)
    if (period := mere_period(mixture, motif, rng)) is not None:
        # Any site that it had taken in is left for a later search to find.
        pattern = replace(pattern, weights=dna.seed(period).scorer.weights, kind=MICROSATELLITE)
        if is_faint or (is_motif and not search.births.controls):
            return Candidate(pattern, 0, 1, is_variant, "composition")
    is_unproven = is_faint and dna.settings.shifts and not search.births.controls
    if is_unproven and not (by_position and is_central(mixture, motif)):
        return Candidate(pattern, 0, 1, is_variant, "faint")
    halves, kept = left_out_evidence(mixture, motif, search.usual_density, rng)
    # A variant must pay for itself in each half.
    comes_back = 2 * halves.min() > (1 - WAIVED) * owed if owed else halves.sum() > MOTIF_COST
    evidence = float(halves.sum()) / len(mixture.rows)
    return Candidate(pattern, evidence, kept, is_variant, None if comes_back else "not_reproduced")
