"""Fit a motif's weights to the counts of its sites."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import scale_for
from thicweed_core.model.refined.kernels.markov import expected_bases, forward
from thicweed_core.model.refined.tuning import COLUMN_COST, FAINTEST, GAP_COST, MARGIN


@kernel
def fit_columns(
    counts: NDArray[np.float64],
    weights: NDArray[np.float64],
    chains: NDArray[np.float32],
    mix: NDArray[np.float32],
) -> tuple[NDArray[np.float64], int, int, float]:
    """Move (W, 4) `weights` towards those at which the model expects `counts`.

    Returns them, the span of the columns that stand out, and the Occam factor in nats.
    """
    width = len(weights)
    fitted, factors = np.zeros((width, 4)), np.empty((width, 4))
    information, sites = np.zeros(width), np.zeros(width)
    for column in range(width):
        for base in range(4):
            factors[column, base] = np.exp(weights[column, base])
            sites[column] += counts[column, base]
    neutral = expected_bases(chains, factors, mix)
    for column in range(width):
        # What the column would hold with no weights of its own, given its neighbours.
        mass = 0.0
        for base in range(4):
            neutral[column, base] = max(neutral[column, base], 1e-12) / factors[column, base]
            mass += neutral[column, base]
        for base in range(4):
            neutral[column, base] /= mass
            share = (counts[column, base] + neutral[column, base]) / (sites[column] + 1)
            information[column] += share * np.log(share / neutral[column, base])
    first, last = _span(information, sites)
    complexity = 0.0
    for column in range(max(first - MARGIN, 0), min(last + MARGIN, width)):
        prior = 1.5 / max(information[column], FAINTEST)  # half a count for each free share
        complexity += 1.5 * np.log(1 + sites[column] / prior)
        for base in range(4):
            expected = counts[column, base] / neutral[column, base]
            fitted[column, base] = np.log((expected + prior) / (sites[column] + prior))
    return fitted, first, last, complexity


@inner
def _span(information: NDArray[np.float64], sites: NDArray[np.float64]) -> tuple[int, int]:
    """The run of columns with the most evidence, after costs."""
    best, first, last = -np.inf, 0, 1
    running, start = 0.0, 0
    for column in range(len(information)):
        if running <= 0:
            running, start = 0.0, column
        evidence = sites[column] * (information[column] - FAINTEST) - COLUMN_COST
        running += max(evidence, -GAP_COST - sites[column] * FAINTEST / 4)
        if running > best:
            best, first, last = running, start, column + 1
    return (first, last) if best > 0 else (len(sites) // 2 - 2, len(sites) // 2 + 2)


@kernel
def normalise(
    weights: NDArray[np.float64], shift: int, chains: NDArray[np.float32]
) -> tuple[NDArray[np.float64], float, NDArray[np.float64]]:
    """Move weights right by `shift` and round them to the scan's steps.

    Returns them, the scale, and the log of their mean factor on each chain. Each column is lifted
    until a base scores on average no less than an N on any chain, so that sites gain nothing by
    hanging off the end.
    """
    width, scale = len(weights), scale_for(weights) / 2
    rounded, factors = np.zeros((width, 4)), np.ones((width, 4))
    first, last = width, 0
    for column in range(max(shift, 0), min(width + shift, width)):
        for base in range(4):
            if weights[column - shift, base] != 0:
                rounded[column, base] = (
                    np.floor(weights[column - shift, base] * scale + 0.5) / scale
                )
                factors[column, base] = np.exp(rounded[column, base])
                first, last = min(first, column), column + 1
    growth = forward(chains, factors[first:last])[1]
    log_means = np.zeros(LANES)
    products = np.ones(LANES)
    for column in range(first, last):
        grown = growth[(column - first) * LANES :]
        least = grown[0]
        for lane in range(LANES):
            least = min(least, grown[lane])
        lift = np.floor(0.5 - np.log(least) * scale) / scale
        factor = np.exp(lift)
        for base in range(4):
            rounded[column, base] += lift
        for lane in range(LANES):
            products[lane] *= grown[lane] * factor
        if column % 32 == 0 or column == last - 1:
            for lane in range(LANES):
                log_means[lane] += np.log(products[lane])
                products[lane] = 1.0
    return rounded, scale, log_means
