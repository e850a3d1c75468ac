"""Fit the share of each class in each GC stratum, with the classes themselves fixed."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel, summing_kernel
from thicweed_core.model.refined.tuning import RAREST


@summing_kernel
def balance(
    ratios: NDArray[np.float64],
    shares: NDArray[np.float64],
    edges: NDArray[np.int64],
    weight: float,
    outside: NDArray[np.float64],
    smoother: NDArray[np.float64],
    steps: int,
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Take EM steps from (K, S) `shares`; return the new ones and each row's mixed ratio.

    `ratios` is (K, rows), with stratum s in `edges[s] : edges[s + 1]`. Strata borrow members from
    each other through the (S, S) `smoother`.
    """
    classes, strata = shares.shape
    shares, members = shares.copy(), np.empty((classes, strata))
    mixed, inverse = np.empty(edges[-1]), np.empty(edges[-1])
    for s in range(strata):
        everyone = 0.0
        for k in range(classes):
            everyone += shares[k, s]
        for k in range(classes):
            shares[k, s] /= everyone
    for step in range(steps + 1):
        for s in range(strata):
            start, end = np.uint64(edges[s]), np.uint64(edges[s + 1])
            for i in range(start, end):
                mixed[i] = 0.0
            for k in range(classes):
                share = shares[k, s]
                for i in range(start, end):
                    mixed[i] += share * ratios[k, i]
            if step == steps:
                continue
            for i in range(start, end):
                inverse[i] = weight / mixed[i]
            for k in range(classes):
                mass = 0.0
                for i in range(start, end):
                    mass += ratios[k, i] * inverse[i]
                members[k, s] = mass * shares[k, s] + (outside[k, s] if k < len(outside) else 0.0)
        for s in range(strata if step < steps else 0):
            everyone = 0.0
            for k in range(classes):
                mass = 0.0
                for other in range(strata):
                    mass += smoother[s, other] * members[k, other]
                shares[k, s] = mass
                everyone += mass
            for k in range(classes):
                shares[k, s] = (shares[k, s] / everyone + RAREST) / (1 + classes * RAREST)
    return shares, mixed


@kernel
def posterior_of(
    ratios: NDArray[np.float64],
    share: NDArray[np.float64],
    edges: NDArray[np.int64],
    mixed: NDArray[np.float64],
) -> NDArray[np.float64]:
    posterior = np.empty(len(ratios))
    for s in range(len(share)):
        prior = share[s]
        for i in range(np.uint64(edges[s]), np.uint64(edges[s + 1])):
            posterior[i] = prior * ratios[i] / mixed[i]
    return posterior


@kernel
def sample_rows(chances: NDArray[np.float64]) -> NDArray[np.int64]:
    """Rows at even steps through their summed chances. No row is taken twice."""
    chosen = np.empty(len(chances), np.int64)
    count, owed = 0, 0.5
    for i in range(len(chances)):
        owed += min(chances[i], 1.0)
        chosen[count] = i
        count += owed >= 1
        owed -= owed >= 1
    return chosen[:count]


@kernel
def lump(
    ratios: NDArray[np.float64],
    shares: NDArray[np.float64],
    mixed: NDArray[np.float64],
    strata: NDArray[np.int64],
    chosen: NDArray[np.int64],
    apart: NDArray[np.int64],
) -> NDArray[np.float64]:
    """For the chosen rows: the other classes' ratios summed by share, then those of `apart`."""
    lumped = np.empty((len(apart) + 1, len(chosen)))
    is_lumped = np.ones(len(shares), np.bool_)
    for k in apart:
        is_lumped[k] = False
    for i in range(len(chosen)):
        row, stratum = np.uint64(chosen[i]), np.uint64(strata[chosen[i]])
        rest = mixed[row]
        for place in range(len(apart)):
            lumped[place + 1, i] = ratios[apart[place], row]
            rest -= shares[apart[place], stratum] * lumped[place + 1, i]
        if rest < 1e-10 * mixed[row]:  # the subtraction has lost its digits
            rest = 0.0
            for k in range(len(shares)):
                rest += is_lumped[k] * shares[k, stratum] * ratios[k, row]
        lumped[0, i] = rest
    return lumped


@summing_kernel
def count_outside(
    near: NDArray[np.int64],
    no_motif: NDArray[np.float64],
    edges: NDArray[np.int64],
    mixed: NDArray[np.float64],
) -> NDArray[np.float64]:
    """By stratum, the rows not in the sorted `near` that have no motif, and those that have one."""
    outside, passed = np.zeros((2, len(no_motif))), 0
    inverse = np.empty(len(mixed))
    for i in range(len(mixed)):
        inverse[i] = 1 / mixed[i]
    for s in range(len(no_motif)):
        rows = edges[s + 1] - edges[s]
        while passed < len(near) and near[passed] < edges[s + 1]:
            inverse[near[passed]] = 0.0
            passed, rows = passed + 1, rows - 1
        mass = 0.0
        for i in range(np.uint64(edges[s]), np.uint64(edges[s + 1])):
            mass += inverse[i]
        outside[0, s] = no_motif[s] * mass
        outside[1, s] = max(rows - outside[0, s], 0.0)
    return outside


@summing_kernel
def best_factor(leverage: NDArray[np.float64], most: float) -> float:
    """The factor from 0 to `most` at which the sum of log(1 + factor * leverage) is highest."""
    low, high = 0.0, most
    for _ in range(12):
        factor, slope = (low + high) / 2, 0.0
        for i in range(len(leverage)):
            slope += leverage[i] / max(1 + factor * leverage[i], 1e-9)
        low, high = (factor, high) if slope > 0 else (low, factor)
    return (low + high) / 2
