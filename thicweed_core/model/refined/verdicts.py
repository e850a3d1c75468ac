"""Whether a pattern belongs to the peaks, or is one that any real DNA has.

Real DNA is no Markov chain, so beating the background proves little. Where there are controls,
they decide. Without them, a motif must be sharp, or lie about the summit.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.refined import costs
from thicweed_core.model.refined.component import Component
from thicweed_core.model.refined.kernels.shares import best_factor
from thicweed_core.model.refined.mixture import Mixture
from thicweed_core.model.refined.tuning import CENTRAL, SHARP


def is_sharp(mixture: Mixture, motif: Component) -> bool:
    gain = _gain(_leverage(mixture, motif, mixture[motif].ratios), 1)
    return gain - costs.cost(mixture, motif) > SHARP * mixture.size(motif)


def is_central(mixture: Mixture, motif: Component) -> bool:
    """Whether its own density gains much over an even one, among the places that hold a whole site.

    Any wide pattern keeps clear of a sequence's ends, which says nothing of the summit.
    """
    dna = mixture.rows.dna

    def gain_with(density: NDArray[np.float64]) -> float:
        ratios = dna.ratios(dna.seed(motif.scorer.weights, density), mixture.rows.numbers)
        leverage = _leverage(mixture, motif, ratios)
        return _gain(leverage, best_factor(leverage, 1))

    room = dna.room_for(motif)
    gain = gain_with(room * motif.scorer.density) - gain_with(room)
    return gain > CENTRAL * costs.cost(mixture, motif)


def _leverage(mixture: Mixture, motif: Component, ratios: NDArray) -> NDArray[np.float64]:
    """By row: the likelihood with these ratios in the motif's place, over that with 1, less 1."""
    strata, (_, own_ratios, share) = mixture.rows.strata, mixture[motif]
    others = np.maximum(mixture.mixed - share[strata] * own_ratios, mixture.shares[0][strata])
    return share[strata] * (ratios - 1) / (others + share[strata])


def _gain(leverage: NDArray[np.float64], factor: float) -> float:
    """The log likelihood that a component adds at this multiple of its share."""
    return float(np.log(np.maximum(1 + factor * leverage, 1e-9)).sum())
