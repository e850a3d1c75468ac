"""How well a motif predicts peaks that it was not fitted to."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.model.refined.component import Component, softmax
from thicweed_core.model.refined.mixture import Mixture
from thicweed_core.model.refined.seeds import shapes
from thicweed_core.model.refined.tuning import STEPS, TRIAL_MEMBERS


class Evidence(NamedTuple):
    halves: NDArray[np.float64]  # the nats that it adds to each half of the peaks
    members_kept: float  # the share of its members that it would have in peaks that it never saw


def left_out_evidence(
    mixture: Mixture, motif: Component, usual_density: NDArray[np.float64], rng: Generator
) -> Evidence:
    """Cut the peaks in two, and score each half by the motif's fit to the other."""
    trial = mixture.around([motif], 2 * TRIAL_MEMBERS, rng)
    dna, ratios = trial.rows.dna, trial.ratios.copy()
    halves = rng.permutation(len(trial.rows)) % 2
    for half in range(2):
        training, iterations = trial.subset(np.flatnonzero(halves != half), 2), 2
        if len(mixture.rows) <= TRIAL_MEMBERS:  # a fit to so few would remember the other half
            afresh = dna.seed(_strongest_columns(motif), usual_density)
            training, iterations = training.with_motifs([afresh], training.shares, 0), STEPS
        (fitted,) = training.improved(iterations, usual_density, rng).refitted(usual_density, rng)
        ratios[-1, halves == half] = dna.ratios(fitted, trial.rows.numbers[halves == half])
    crossed, without = (
        trial.balanced([motif], ratios, trial.shares, 0),
        trial.replaced([motif], [], STEPS),
    )
    by_half = np.bincount(halves, np.log(crossed.mixed / without.mixed), 2) * trial.rows.weight
    outside = crossed.log_likelihood - without.log_likelihood - by_half.sum()
    members = [np.count_nonzero(each.posterior(motif) > 0.5) + 1 for each in (crossed, trial)]
    # A fit gains as much on its own peaks as it loses on others, and a fit to half loses twice
    # that. So a third of the members lost here are lost to the halving alone.
    lost = 2 / 3 * max(1 - members[0] / members[1], 0)
    return Evidence(by_half + outside / 2, 1 - lost)


def _strongest_columns(motif: Component) -> NDArray[np.float64]:
    """Its weights, blank but for as many columns as the shortest seed has letters."""
    weights = motif.scorer.weights.copy()
    letters = min(2 * half for half, _ in shapes(len(weights), spaced=False))
    weights[np.argsort(-(softmax(weights) ** 2).sum(axis=1))[letters:]] = 0
    return weights
