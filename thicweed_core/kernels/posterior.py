"""Sum a motif's likelihood over all sites of a sequence, and draw sites in proportion to it."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.kernels.compile import kernel
from thicweed_core.kernels.lanes import LANES, add, exp2_below, load, spread, store, total
from thicweed_core.kernels.scan import Packed, Table, scan, tally

_LARGEST_LOG = 500.0  # leaves room in a float64 for sums and quotients of ratios
_LOG2_E = 1.4426950408889634
_GOLDEN = 0.6180339887498949


@kernel
def likelihood_ratios(
    packed: Packed,
    rows: NDArray[np.int64],
    strata: NDArray[np.int64],
    table: Table,
    bonus: NDArray[np.int16],
    running_bonus: NDArray[np.float64],
    log_means: NDArray[np.float64],
) -> NDArray[np.float64]:
    """How much likelier each row is with one site of the motif than with none."""
    scores = np.empty(2 * packed.longest + LANES, np.int16)
    ratios, peaks = np.empty(len(rows)), np.empty(len(rows), np.int16)
    unit = _LOG2_E / table.scale
    for i in range(len(rows)):
        length = packed.offsets[rows[i] + 1] - packed.offsets[rows[i]]
        peak = scan(packed, rows[i], table, bonus, scores)
        sums = spread(0.0)
        for site in range(0, 2 * length, LANES):
            sums = add(sums, exp2_below(load(scores, site), peak, unit))
        first = packed.longest // 2 - length // 2
        ratios[i] = total(sums) / (running_bonus[first + length] - running_bonus[first])
        peaks[i] = peak
    for i in range(len(rows)):
        power = peaks[i] / table.scale - log_means[strata[rows[i]]]
        ratios[i] *= np.exp(max(min(power, _LARGEST_LOG), -_LARGEST_LOG))
    return ratios


@kernel
def draw_sites(
    packed: Packed,
    rows: NDArray[np.int64],
    masses: NDArray[np.float64],
    table: Table,
    bonus: NDArray[np.int16],
    quantum: float,
    uniform: float,
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
    """Draw one site for each `quantum` of mass, by systematic sampling from one `uniform` number.

    Returns each distinct site's index into `rows`, the site, and its mass.
    """
    scores = np.empty(2 * packed.longest + LANES, np.int16)
    odds, block_odds = np.empty(len(scores), np.float32), np.empty(len(scores) // LANES + 1)
    room = 2.0
    for i in range(len(rows)):
        room += masses[i] / quantum
    indices, sites = np.empty(int(room), np.int64), np.empty(int(room), np.int64)
    drawn_masses = np.zeros(int(room))
    found, owed, unit = 0, uniform, _LOG2_E / table.scale
    for i in range(len(rows)):
        owed += masses[i] / quantum
        draws = int(owed)
        if draws == 0:
            continue
        owed -= draws
        ends = 2 * (packed.offsets[rows[i] + 1] - packed.offsets[rows[i]])
        peak, all_odds = scan(packed, rows[i], table, bonus, scores), 0.0
        for site in range(0, ends, LANES):
            block = exp2_below(load(scores, site), peak, unit)
            store(odds, site, block)
            block_odds[site // LANES] = total(block)
            all_odds += block_odds[site // LANES]
        uniform = (uniform + _GOLDEN) % 1.0
        site, passed = 0, 0.0
        for draw in range(draws):
            target = (draw + uniform) / draws * all_odds * 0.9999 + 1e-9
            while site < ends - 1:
                if site % LANES == 0 and passed + block_odds[site // LANES] < target:
                    passed += block_odds[site // LANES]
                    site += LANES
                elif passed + odds[site] < target:
                    passed += odds[site]
                    site += 1
                else:
                    break
            if draw == 0 or sites[found - 1] != site:
                indices[found], sites[found] = i, min(site, ends - 1)
                found += 1
            drawn_masses[found - 1] += quantum
    return indices[:found], sites[:found], drawn_masses[:found]


@kernel
def count_weighted(
    packed: Packed,
    rows: NDArray[np.int64],
    sites: NDArray[np.int64],
    masses: NDArray[np.float64],
    width: int,
) -> NDArray[np.float64]:
    counts = np.zeros((width, 5))
    for i in range(len(rows)):
        tally(packed, rows[i], sites[i], masses[i], counts)
    return counts
