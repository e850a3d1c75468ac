"""How well a motif predicts peaks that it was not fitted to."""

from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.clustering.refined.component import Component
from thicweed_core.clustering.refined.mixture import Mixture
from thicweed_core.clustering.refined.tuning import STEPS, TRIAL_MEMBERS


class Evidence(NamedTuple):
    halves: NDArray[np.float64]  # the nats that it adds to each half of the peaks
    members_kept: float  # its members by the other half's fit, over those by its own


def left_out_evidence(
    mixture: Mixture, motif: Component, usual_density: NDArray[np.float64], rng: Generator
) -> Evidence:
    """Cut the peaks in two, and score each half by the motif's fit to the other."""
    trial = mixture.around([motif], 2 * TRIAL_MEMBERS, rng)
    halves = rng.permutation(len(trial.rows)) % 2
    ratios = trial.ratios.copy()
    for half in range(2):
        training = trial.subset(np.flatnonzero(halves != half), 2)
        (fitted,) = training.improved(2, usual_density, rng).refitted(usual_density, rng)
        ratios[-1, halves == half] = trial.rows.dna.ratios(
            fitted, trial.rows.numbers[halves == half]
        )
    crossed, without = (
        trial.balanced([motif], ratios, trial.shares, 0),
        trial.replaced([motif], [], STEPS),
    )
    by_half = np.bincount(halves, np.log(crossed.mixed / without.mixed), 2) * trial.rows.weight
    outside = crossed.log_likelihood - without.log_likelihood - by_half.sum()
    members = [np.count_nonzero(each.posterior(motif) > 0.5) + 1 for each in (crossed, trial)]
    return Evidence(by_half + outside / 2, min(members[0] / members[1], 1))
