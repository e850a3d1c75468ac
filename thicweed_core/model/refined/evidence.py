"""How well a motif predicts peaks that it was not fitted to."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.refined.component import Component, Dna, softmax
from thicweed_core.model.refined.mixture import Mixture
from thicweed_core.model.refined.seeds import shapes
from thicweed_core.model.refined.tuning import STEPS, TRIAL_MEMBERS

_GOLDEN = (5**0.5 - 1) / 2  # its multiples fall evenly, and in step with no order of the input


class Crossed(NamedTuple):
    """A motif fitted twice, each time without one half of the rows."""

    dna: Dna
    fits: list[Component]

    def ratios(self, rows: NDArray[np.int64]) -> NDArray[np.float64]:
        """Of each row, by the fit that did not see its half."""
        ratios, halves = np.empty(len(rows)), _halves(rows)
        for half, fit in enumerate(self.fits):
            ratios[halves == half] = self.dna.ratios(fit, rows[halves == half])
        return ratios


def left_out_evidence(
    mixture: Mixture, motif: Component, usual_density: NDArray[np.float64]
) -> tuple[Crossed, NDArray[np.float64]]:
    """The two fits, and the nats that the motif adds by them to each half of the peaks."""
    trial = mixture.around([motif], 2 * TRIAL_MEMBERS)
    dna, halves, fits = trial.rows.dna, _halves(trial.rows.numbers), []
    for half in range(2):
        training, iterations = trial.subset(np.flatnonzero(halves != half), 2), 2
        if len(mixture.rows) <= TRIAL_MEMBERS:  # a fit to so few would remember the other half
            afresh = dna.seed(_strongest_columns(motif), usual_density)
            training, iterations = training.with_motifs([afresh], training.shares, 0), STEPS
        fits += training.improved(iterations, usual_density).refitted(usual_density)
    ratios = np.vstack([trial.ratios[:-1], Crossed(dna, fits).ratios(trial.rows.numbers)])
    crossed = trial.balanced([motif], ratios, trial.shares, 0)
    without = trial.replaced([motif], [], STEPS)
    by_half = np.bincount(halves, np.log(crossed.mixed / without.mixed), 2) * trial.rows.weight
    outside = crossed.log_likelihood - without.log_likelihood - by_half.sum()
    return Crossed(dna, fits), by_half + outside / 2


def _halves(rows: NDArray[np.int64]) -> NDArray[np.int64]:
    return (2 * (rows * _GOLDEN % 1)).astype(np.int64)


def _strongest_columns(motif: Component) -> NDArray[np.float64]:
    """Its weights, blank but for as many columns as the shortest seed has letters."""
    weights = motif.scorer.weights.copy()
    letters = min(2 * half for half, _ in shapes(len(weights), spaced=False))
    weights[np.argsort(-(softmax(weights) ** 2).sum(axis=1))[letters:]] = 0
    return weights
