"""What a model needs, beyond its clusters' rule, to be of use on new DNA. All are plain values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.regression import Regression


@dataclass(frozen=True, eq=False)
class Logo:
    """A cluster or a found motif as it was fitted, whatever the model has been applied to since."""

    id: str
    kind: str
    probabilities: NDArray[np.float64]  # (W, 4)
    start: int  # of the core
    end: int
    peaks: int


@dataclass(frozen=True, eq=False)
class Strength:
    regression: Regression  # of the peaks' ranks, from 0 to 1
    quantiles: NDArray[np.float64]  # of their strengths, at even steps

    def at(self, nats: NDArray[np.float64]) -> NDArray[np.float64]:
        steps = np.linspace(0, 1, len(self.quantiles))
        return np.interp((1 + np.tanh(nats / 2)) / 2, steps, self.quantiles)


@dataclass(frozen=True, eq=False)
class Predictor:
    logos: tuple[Logo, ...]  # of the clusters, and then of the motifs
    unbound: NDArray[np.float64]  # (4, 4, 4) probabilities of 3-mers in controls, or in shuffles
    regression: Regression  # of peaks against those, on `site_features` and words
    strength: Strength | None = None  # if the peaks had strengths
