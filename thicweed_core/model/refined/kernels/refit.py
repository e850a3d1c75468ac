"""The M step for one motif, as a single call, so that threads seldom wait for the GIL."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import Packed, make_table, tally
from thicweed_core.model.refined.kernels.columns import fit_columns, normalise
from thicweed_core.model.refined.kernels.positions import fit_density, make_bonus
from thicweed_core.model.refined.kernels.posterior import Draws, Scorer


class FitContext(NamedTuple):
    """What every motif is fitted against."""

    strata: NDArray[np.int64]  # by row
    chains: NDArray[np.float32]
    allowed: NDArray[np.int16]
    exposure: NDArray[np.float64]
    shifts: bool


@kernel
def make_scorer(
    context: FitContext, weights: NDArray[np.float64], shift: int, density: NDArray[np.float64]
) -> Scorer:
    rounded, scale, log_means = normalise(weights, shift, context.chains)
    bonus, running_bonus = make_bonus(density, scale, context.allowed)
    return Scorer(rounded, density, make_table(rounded, scale), bonus, running_bonus, log_means)


@kernel
def refit(
    packed: Packed,
    context: FitContext,
    weights: NDArray[np.float64],
    draws: Draws,
    usual_density: NDArray[np.float64],
) -> tuple[Scorer, NDArray[np.float64], float]:
    """Fit to drawn sites, and centre. Also returns their (W, 5) counts, and the Occam factor."""
    rows, sites, masses = draws
    counts, mix = np.zeros((len(weights), 5)), np.zeros(LANES, np.float32)
    mix[0] = 1e-6
    for i in range(len(rows)):
        tally(packed, rows[i], sites[i], masses[i], counts)
        mix[context.strata[rows[i]]] += masses[i]
    fitted, first, last, complexity = fit_columns(counts, weights, context.chains, mix)
    shift = len(weights) // 2 - (first + last) // 2 if context.shifts else 0
    density = fit_density(packed, rows, sites, masses, shift, context.exposure, usual_density)
    return make_scorer(context, fitted, shift, density), counts, complexity
