"""Whether a pattern belongs to the peaks, or is one that any real DNA has.

Real DNA is no Markov chain, so beating the background proves little. Where there are controls,
they decide. Without them, a motif must be sharp, or lie about the summit.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.refined import costs
from thicweed_core.model.refined.component import Component, softmax
from thicweed_core.model.refined.kernels.shares import best_factor
from thicweed_core.model.refined.mixture import Mixture
from thicweed_core.model.refined.tuning import CENTRAL, FIDELITY, FIXED_WITHIN, SHARP, WORD


def is_sharp(mixture: Mixture, motif: Component) -> bool:
    gain = _gain(_leverage(mixture, motif, mixture[motif].ratios), 1)
    return gain - costs.cost(mixture, motif) > SHARP * mixture.size(motif)


def is_central(mixture: Mixture, motif: Component) -> bool:
    """Whether its own density gains much over an even one, among the places that hold a whole site.

    Any wide pattern keeps clear of a sequence's ends, which says nothing of the summit.
    """
    room = mixture.rows.dna.room_for(motif)
    own, even = (_gain_with(mixture, motif, each) for each in (room * motif.scorer.density, room))
    return own - even > CENTRAL * costs.cost(mixture, motif)


def is_assays(mixture: Mixture, motif: Component) -> bool:
    """Whether it is fixed at one place, spells no word, and is too faint to be found anywhere else.

    Where summits are cut sites, that is what the enzyme prefers.
    """
    dna, density = mixture.rows.dna, motif.scorer.density
    is_fixed = 2 * np.convolve(density, np.ones(FIXED_WITHIN)).max() > density.sum()
    if not is_fixed or np.sort(softmax(motif.scorer.weights).max(axis=1))[-WORD] > FIDELITY:
        return False
    return _gain_with(mixture, motif, dna.room_for(motif)) < SHARP * mixture.size(motif)


def _gain_with(mixture: Mixture, motif: Component, density: NDArray[np.float64]) -> float:
    dna = mixture.rows.dna
    ratios = dna.ratios(dna.seed(motif.scorer.weights, density), mixture.rows.numbers)
    leverage = _leverage(mixture, motif, ratios)
    return _gain(leverage, best_factor(leverage, 1))


def _leverage(mixture: Mixture, motif: Component, ratios: NDArray) -> NDArray[np.float64]:
    """By row: the likelihood with these ratios in the motif's place, over that with 1, less 1."""
    strata, (_, own_ratios, share) = mixture.rows.strata, mixture[motif]
    others = np.maximum(mixture.mixed - share[strata] * own_ratios, mixture.shares[0][strata])
    return share[strata] * (ratios - 1) / (others + share[strata])


def _gain(leverage: NDArray[np.float64], factor: float) -> float:
    """The log likelihood that a component adds at this multiple of its share."""
    return float(np.log(np.maximum(1 + factor * leverage, 1e-9)).sum())
