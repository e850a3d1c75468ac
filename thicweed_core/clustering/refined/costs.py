"""What a motif must add to the log likelihood to earn its place."""

import math
from itertools import combinations

from thicweed_core.clustering.refined.component import Component, Dna
from thicweed_core.clustering.refined.mixture import Mixture

MOTIF_COST = 6.0  # nats, for having been the best of some hundreds of proposals
COMPLEXITY_SHARE = 0.35  # the full Occam factor would hold only if every site's place were known
FEW_MEMBERS = 70.0  # so few sequences can be aligned to any pattern, and pay more of it
VARIANT_COST = 2.0  # nats for each member of the smaller of two variants
UNRELATED, VARIANTS = 0.55, 0.8  # the cosines between which that comes into force
WAIVED = 0.25  # of that, for a variant that stands; or they would split and merge by turns
FEWEST_MEMBERS, LEAST_SHARE = 8, 0.001  # fewer make no logo; a rarer pattern tells little of a set
LEAST_GAIN = 0.002  # nats for each sequence searched; real DNA holds endless fainter patterns


def smallest_size(mixture: Mixture) -> float:
    return max(FEWEST_MEMBERS, LEAST_SHARE * float(mixture.totals.sum()))


def cost(trial: Mixture, motif: Component) -> float:
    """A fit to a sample overfits by the same amount for each sequence that a row stands for."""
    if trial.size(motif) < smallest_size(trial):
        return math.inf
    share = COMPLEXITY_SHARE + FEW_MEMBERS / (FEW_MEMBERS + trial.size(motif) / trial.rows.weight)
    return trial.rows.weight * (MOTIF_COST + share * motif.complexity)


def kinship(dna: Dna, first: Component, second: Component) -> float:
    """From 0 for unrelated motifs to 1 for close variants."""
    return min(max((dna.similarity(first, second) - UNRELATED) / (VARIANTS - UNRELATED), 0), 1)


def variant_cost(
    dna: Dna, size_of: dict[Component, float], first: Component, second: Component
) -> float:
    """With enough sites any motif splits, but only a clear difference does so alike each time."""
    return VARIANT_COST * kinship(dna, first, second) * min(size_of[first], size_of[second])


def net_likelihood(trial: Mixture) -> float:
    """The log likelihood, less what the trial's motifs cost."""
    costs = sum(cost(trial, motif) for motif in trial.motifs)
    variant_costs = sum(
        variant_cost(trial.rows.dna, trial.sizes, *pair) for pair in combinations(trial.motifs, 2)
    )
    return float(trial.log_likelihood - costs - variant_costs)
