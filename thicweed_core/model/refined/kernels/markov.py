"""Second-order Markov backgrounds, one to a lane, reweighted by a motif's columns.

A chain is a float32 array of shape (16 + 64, 32): the probability of each 2-mer, then that of
each 3-mer's last base given its first two. Lanes that no stratum uses repeat one that is used.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import (
    LANES,
    add,
    divide,
    load,
    multiply,
    spread,
    store,
    total,
)
from thicweed_core.base.kernels.scan import Packed
from thicweed_core.base.sequences import N
from thicweed_core.model.refined.tuning import TANDEM_RUN


@kernel
def compositions(packed: Packed, rows: NDArray[np.int64]) -> NDArray[np.float64]:
    """(3, rows): the share of G and C, drawn towards a half; the CpGs; and those of chance."""
    found = np.empty((3, len(rows)))
    for i in range(len(rows)):
        codes = packed.codes[packed.offsets[rows[i]] : packed.offsets[rows[i] + 1]]
        strong, cpg, known = 0, 0, 0
        for at in range(len(codes)):
            strong += (codes[at] == 1) | (codes[at] == 2)
            known += codes[at] < N
        following = codes[1:]
        for at in range(len(following)):
            cpg += (codes[at] == 1) & (following[at] == 2)
        gc = (strong + 2) / (known + 4)
        found[0, i], found[1, i], found[2, i] = gc, cpg, known * (gc / 2) ** 2
    return found


@kernel
def count_3mers(
    packed: Packed, rows: NDArray[np.int64], strata: NDArray[np.int64], longest_unit: int
) -> NDArray[np.int64]:
    """Counts of shape (32, 125), by stratum and by 3-mer over A, C, G, T and N.

    Tandem repeats count as N. In the chain, they would make the rest of the DNA look like a motif.
    """
    counts, codes = np.zeros((LANES, 125), np.int64), np.empty(packed.longest, np.uint8)
    for i in range(len(rows)):
        given = packed.codes[packed.offsets[rows[i]] : packed.offsets[rows[i] + 1]]
        for at in range(len(given)):
            codes[at] = given[at]
        for unit in range(longest_unit // 2 + 1, longest_unit + 1):  # which cover the shorter
            run = 0
            for at in range(unit, len(given)):
                run = (run + 1) * (given[np.uint64(at)] == given[np.uint64(at - unit)])
                if run >= TANDEM_RUN:
                    for masked in range(at + 1 - TANDEM_RUN - unit, at + 1):
                        codes[masked] = N
        for at in range(len(given) - 2):
            counts[strata[i], 25 * codes[at] + 5 * codes[at + 1] + codes[at + 2]] += 1
    return counts


@kernel
def forward(
    chains: NDArray[np.float32], factors: NDArray[np.float64]
) -> tuple[NDArray[np.float32], NDArray[np.float32]]:
    """Run each chain through (W, 4) factors.

    Returns, flat, the distribution of the last two bases before each column and after the last,
    (W + 1, 16, 32), and how much each column multiplies the total weight, (W, 32).
    """
    states = np.empty((len(factors) + 1) * 16 * LANES, np.float32)
    growth = np.empty(len(factors) * LANES, np.float32)
    for state in range(16):
        store(states, state * LANES, load(chains, state * LANES))
    for column in range(len(factors)):
        before, after = column * 16 * LANES, (column + 1) * 16 * LANES
        grown = spread(0.0)
        for state in range(16):
            mass = spread(0.0)
            for word in range(state, 64, 16):
                step = load(chains, (16 + word) * LANES)
                mass = add(mass, multiply(load(states, before + word // 4 * LANES), step))
            mass = multiply(mass, spread(factors[column, state % 4]))
            store(states, after + state * LANES, mass)
            grown = add(grown, mass)
        store(growth, column * LANES, grown)
        shrink = divide(spread(1.0), grown)
        for at in range(after, after + 16 * LANES, LANES):
            store(states, at, multiply(load(states, at), shrink))
    return states, growth


@kernel
def expected_bases(
    chains: NDArray[np.float32], factors: NDArray[np.float64], mix: NDArray[np.float32]
) -> NDArray[np.float64]:
    """The (W, 4) base frequencies of the reweighted chains, summed with a weight for each."""
    states, growth = forward(chains, factors)
    expected = np.zeros((len(factors), 4))
    future, earlier = np.empty(16 * LANES, np.float32), np.empty(16 * LANES, np.float32)
    for state in range(16):
        store(future, state * LANES, load(mix, 0))
    for column in range(len(factors) - 1, -1, -1):
        shrink = divide(spread(1.0), load(growth, column * LANES))
        for base in range(4):
            mass, factor = spread(0.0), multiply(shrink, spread(factors[column, base]))
            for state in range(base, 16, 4):
                ahead = load(future, state * LANES)
                mass = add(mass, multiply(load(states, ((column + 1) * 16 + state) * LANES), ahead))
                store(future, state * LANES, multiply(ahead, factor))
            expected[column, base] = total(mass)
        for state in range(16):
            mass = spread(0.0)
            for word in range(4 * state, 4 * state + 4):
                step = load(chains, (16 + word) * LANES)
                mass = add(mass, multiply(step, load(future, word % 16 * LANES)))
            store(earlier, state * LANES, mass)
        future, earlier = earlier, future
    return expected
