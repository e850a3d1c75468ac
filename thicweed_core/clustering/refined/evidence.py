"""How much a motif helps to predict sequences that it was not fitted to."""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.clustering.refined.component import Component
from thicweed_core.clustering.refined.mixture import Mixture

MEMBERS = 1000
FOLDS = 2
ITERATIONS = 3


def left_out_evidence(
    mixture: Mixture, motif: Component, guide: NDArray[np.float64], rng: Generator
) -> float:
    """The log likelihood that the motif adds, in nats, with each half scored by the other's fit."""
    trial = mixture.around([motif], MEMBERS, rng)
    without = trial.replaced([motif], [], 8)
    folds = rng.permutation(len(trial.rows)) % FOLDS
    ratios = trial.ratios.copy()
    for fold in range(FOLDS):
        training = trial.subset(np.flatnonzero(folds != fold), FOLDS / (FOLDS - 1))
        (fitted,) = training.improved(ITERATIONS - 1, guide, rng).refitted(guide, rng)
        ratios[-1, folds == fold] = trial.rows.peaks.ratios(
            fitted, trial.rows.numbers[folds == fold]
        )
    return trial.balanced([motif], ratios, trial.shares, 0).log_likelihood - without.log_likelihood
