"""What a motif must add to the log likelihood to earn its place."""

import math
from itertools import combinations

from thicweed_core.clustering.refined.component import Component, Peaks
from thicweed_core.clustering.refined.mixture import Mixture

MOTIF_COST = 6.0  # nats
OCCAM_SHARE = 0.35  # the full Occam factor would hold only if every site's place were known
PLIABLE = 70.0  # so few sequences can be aligned to any pattern, and pay more of it
VARIANT_TOLL = 0.15  # of the entropy of the choice between two close variants, for each member
UNRELATED, VARIANTS = 0.5, 0.75  # the cosines between which the toll comes into force
FEWEST_MEMBERS = 8
LEAST_SHARE = 0.001
LEAST_PROFIT = 0.002  # nats for each sequence searched; real DNA holds endless fainter patterns


def smallest_size(mixture: Mixture) -> float:
    return max(FEWEST_MEMBERS, LEAST_SHARE * float(mixture.totals.sum()))


def cost(trial: Mixture, motif: Component) -> float:
    """A fit to a sample overfits by the same amount for each sequence that a row stands for."""
    if trial.size(motif) < smallest_size(trial):
        return math.inf
    share = OCCAM_SHARE + PLIABLE / (PLIABLE + trial.size(motif) / trial.rows.weight)
    return trial.rows.weight * (MOTIF_COST + share * motif.occam)


def kinship(peaks: Peaks, first: Component, second: Component) -> float:
    """From 0 for unrelated motifs to 1 for close variants."""
    return min(max((peaks.similarity(first, second) - UNRELATED) / (VARIANTS - UNRELATED), 0), 1)


def toll(
    peaks: Peaks, size_of: dict[Component, float], first: Component, second: Component
) -> float:
    """With enough sites any motif splits; variants must differ by more than a column's worth."""
    sizes = (size_of[first], size_of[second])
    entropy = sum(size * math.log(sum(sizes) / size) for size in sizes)
    return VARIANT_TOLL * kinship(peaks, first, second) * entropy


def worth(trial: Mixture) -> float:
    """The log likelihood, less what the trial's motifs cost."""
    costs = sum(cost(trial, motif) for motif in trial.motifs)
    tolls = sum(
        toll(trial.rows.peaks, trial.sizes, *pair) for pair in combinations(trial.motifs, 2)
    )
    return float(trial.log_likelihood - costs - tolls)
