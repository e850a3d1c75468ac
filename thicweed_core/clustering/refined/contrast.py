"""Whether a pattern belongs to the peaks, or is one that any real DNA has.

Real DNA is no Markov chain, so beating the background proves little. A pattern that fails here
stays in the mixture as background, where it keeps motifs from fitting it.
"""

from dataclasses import dataclass, field
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.clustering.refined import costs
from thicweed_core.clustering.refined.component import COMMON, MOTIF, Component
from thicweed_core.clustering.refined.kernels.shares import best_factor
from thicweed_core.clustering.refined.mixture import STEPS, Mixture, Rows

LEAST_FOLD = 2.0  # of a motif's share of the peaks over its share of the controls
DOUBT = 2.0  # nats by which the controls must rule out a lesser fold: two standard errors
SHARP = 0.5  # nats gained for each member; the patterns of unbound DNA reach about 0.3
CENTRAL = 0.5  # of its cost, repaid by where the sites lie; unbound DNA reaches about 0.2


@dataclass(frozen=True, eq=False)
class Contrast:
    controls: Rows | None
    by_position: bool = True  # whether lying about the summit may speak for a pattern
    scored: WeakKeyDictionary = field(default_factory=WeakKeyDictionary)  # ratios on the controls

    def sort(self, mixture: Mixture, components: list[Component], workers: Workers) -> None:
        """Mark each as a motif or a common pattern. Either may change at a later look.

        With controls, a motif is enriched. Without, it is sharp, or lies about the summit.
        """
        if self.controls:
            test = partial(
                _is_enriched, mixture, self._of_controls(self.controls, mixture, workers)
            )
        else:
            test = partial(self._stands_out, mixture)
        verdicts = workers.map(lambda m: not m.history.is_composition and test(m), components)
        for component, verdict in zip(components, verdicts, strict=True):
            component.history.kind = MOTIF if verdict else COMMON

    def _of_controls(self, controls: Rows, mixture: Mixture, workers: Workers) -> Mixture:
        """The same components, with the shares that they have in the controls."""
        new = [motif for motif in mixture.motifs if motif not in self.scored]
        score = partial(controls.peaks.ratios, rows=controls.numbers)
        self.scored.update(zip(new, workers.map(score, new), strict=True))
        ratios = np.array([np.ones(len(controls)), *map(self.scored.get, mixture.motifs)])
        start = np.array([np.ones_like(mixture.totals), *mixture.shares[mixture.fixed :]])
        return Mixture.empty(controls).balanced(mixture.motifs, ratios, start, STEPS)

    def _stands_out(self, mixture: Mixture, motif: Component) -> bool:
        peaks, (_, ratios, share) = mixture.rows.peaks, mixture[motif]
        gain = _gain(_leverage(mixture, motif, share, ratios), 1)
        cost = costs.cost(mixture, motif)
        is_sharp = gain - cost > SHARP * mixture.size(motif)
        if is_sharp or not peaks.settings.shifts:
            return True
        return self.by_position and _gain_of_position(mixture, motif) > CENTRAL * cost


def _gain_of_position(mixture: Mixture, motif: Component) -> float:
    """What its own density gains over an even one, among the places that hold a whole site.

    Any wide pattern keeps clear of a sequence's ends, which says nothing of the summit.
    """
    peaks, share = mixture.rows.peaks, mixture[motif].share

    def gain_with(density: NDArray[np.float64]) -> float:
        ratios = peaks.ratios(peaks.seed(motif.scorer.weights, density), mixture.rows.numbers)
        leverage = _leverage(mixture, motif, share, ratios)
        return _gain(leverage, best_factor(leverage, 1))

    room = peaks.room_for(motif)
    return gain_with(room * motif.scorer.density) - gain_with(room)


def _is_enriched(mixture: Mixture, controls: Mixture, motif: Component) -> bool:
    """The controls must have far less of it, and it must still pay beyond what they do have."""
    _, ratios, share = mixture[motif]
    in_peaks = _leverage(mixture, motif, share, ratios)
    in_controls = _leverage(controls, motif, share, controls[motif].ratios)
    usual, gain = best_factor(in_controls, 1 / LEAST_FOLD), _gain(in_peaks, 1)
    is_rarer = _gain(in_controls, usual) - _gain(in_controls, 1 / LEAST_FOLD) > DOUBT
    return is_rarer and gain - _gain(in_peaks, usual) > min(costs.cost(mixture, motif), gain / 2)


def _leverage(
    mixture: Mixture, motif: Component, share: NDArray[np.float64], ratios: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Give the motif's place to no motif. How much does each row then gain by these instead?"""
    strata, (_, own_ratios, own_share) = mixture.rows.strata, mixture[motif]
    others = np.maximum(mixture.mixed - own_share[strata] * own_ratios, mixture.shares[0][strata])
    return share[strata] * (ratios - 1) / (others + own_share[strata])


def _gain(leverage: NDArray[np.float64], factor: float) -> float:
    """The log likelihood that a component adds at this multiple of its share."""
    return float(np.log(np.maximum(1 + factor * leverage, 1e-9)).sum())
