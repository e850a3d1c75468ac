"""What a motif must add to the log likelihood to earn its place."""

import math
from itertools import combinations

from thicweed_core.model.refined.component import Component, Dna
from thicweed_core.model.refined.mixture import Mixture
from thicweed_core.model.refined.tuning import (
    COMPLEXITY_SHARE,
    FEW_MEMBERS,
    FEWEST_MEMBERS,
    MOTIF_COST,
    VARIANT_COST,
)
from thicweed_core.model.variants import ALIKE, UNRELATED, are_variants


def cost(trial: Mixture, motif: Component) -> float:
    """A fit to a sample overfits by the same amount for each sequence that a row stands for."""
    if trial.size(motif) < FEWEST_MEMBERS:
        return math.inf
    share = COMPLEXITY_SHARE + FEW_MEMBERS / (FEW_MEMBERS + trial.size(motif) / trial.rows.weight)
    return trial.rows.weight * (MOTIF_COST + share * motif.complexity)


def kinship(dna: Dna, first: Component, second: Component) -> float:
    """From 0 for unrelated motifs to 1 for close variants."""
    return min(max((dna.similarity(first, second) - UNRELATED) / (ALIKE - UNRELATED), 0), 1)


def variant_cost(
    dna: Dna, size_of: dict[Component, float], first: Component, second: Component
) -> float:
    """With enough sites any motif splits, but only a clear difference does so alike each time."""
    nearness = kinship(dna, first, second)
    if 0 < nearness < 1 and are_variants(first.profile, second.profile, dna.settings):
        nearness = 1
    return VARIANT_COST * nearness**2 * min(size_of[first], size_of[second])


def net_likelihood(trial: Mixture) -> float:
    """The log likelihood, less what the trial's motifs cost."""
    costs = sum(cost(trial, motif) for motif in trial.motifs)
    variant_costs = sum(
        variant_cost(trial.rows.dna, trial.sizes, *pair) for pair in combinations(trial.motifs, 2)
    )
    return float(trial.log_likelihood - costs - variant_costs)
