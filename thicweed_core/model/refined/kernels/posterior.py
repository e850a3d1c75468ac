"""Sum a motif's likelihood over all sites of a sequence, and draw sites in proportion to it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import LANES, add, exp2_below, load, spread, store, total
from thicweed_core.base.kernels.scan import Packed, Table, scan
from thicweed_core.model.refined.tuning import FINEST_QUANTUM, LEAST_RATIO, TRIAL_MEMBERS

LARGEST_LOG = np.log(np.finfo(float).max) / 2  # leaves room for products of ratios


class Scorer(NamedTuple):
    weights: NDArray[np.float64]  # (W, 4) nats by which the motif reweights the background
    density: NDArray[np.float64]  # over offsets from the summit
    table: Table
    bonus: NDArray[np.int16]
    running_bonus: NDArray[np.float64]
    log_means: NDArray[np.float64]  # by stratum: the log of the weights' mean factor


class Draws(NamedTuple):
    """Sites, each standing for `masses` independent observations."""

    rows: NDArray[np.int64]
    sites: NDArray[np.int64]
    masses: NDArray[np.float64]


@kernel
def likelihood_ratios(
    packed: Packed, rows: NDArray[np.int64], strata: NDArray[np.int64], scorer: Scorer
) -> NDArray[np.float64]:
    """How much likelier each row is with one site of the motif than with none."""
    _, _, table, bonus, running_bonus, log_means = scorer
    scores = np.empty(2 * packed.longest + LANES, np.int16)
    ratios, peaks = np.empty(len(rows)), np.empty(len(rows), np.int16)
    unit = 1 / (np.log(2) * table.scale)
    for i in range(len(rows)):
        length = packed.offsets[rows[i] + 1] - packed.offsets[rows[i]]
        peak = scan(packed, rows[i], table, bonus, scores)
        # Where even the best site is far below background, it alone will do.
        is_faint = peak < (log_means[strata[rows[i]]] - np.log(LEAST_RATIO)) * table.scale
        sums = spread(1 / LANES if is_faint else 0.0)
        for site in range(0, 0 if is_faint else 2 * length, LANES):
            sums = add(sums, exp2_below(load(scores, site), peak, unit))
        first = packed.longest // 2 - length // 2
        ratios[i] = total(sums) / (running_bonus[first + length] - running_bonus[first])
        peaks[i] = peak
    for i in range(len(rows)):
        power = peaks[i] / table.scale - log_means[strata[rows[i]]]
        ratios[i] *= np.exp(max(min(power, LARGEST_LOG), -LARGEST_LOG))
    return ratios


@kernel
def draw_sites(
    packed: Packed,
    rows: NDArray[np.int64],
    masses: NDArray[np.float64],
    scorer: Scorer,
) -> Draws:
    """Rows at even steps through their summed masses, and sites through their summed odds."""
    table, bonus = scorer.table, scorer.bonus
    scores = np.empty(2 * packed.longest + LANES, np.int16)
    odds, block_odds = np.empty(len(scores), np.float32), np.empty(len(scores) // LANES + 1)
    mass = 0.0
    for i in range(len(rows)):
        mass += masses[i]
    quantum = min(max(mass / TRIAL_MEMBERS, FINEST_QUANTUM), 1.0)
    room = int(mass / quantum) + 2
    drawn_rows, sites = np.empty(room, np.int64), np.empty(room, np.int64)
    drawn_masses = np.zeros(room)
    found, owed, uniform, unit = 0, 0.5, 0.5, 1 / (np.log(2) * table.scale)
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
        uniform = (uniform + np.sqrt(2)) % 1.0  # an irrational step covers the range evenly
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
                drawn_rows[found], sites[found] = rows[i], min(site, ends - 1)
                found += 1
            drawn_masses[found - 1] += quantum
    return Draws(drawn_rows[:found], sites[:found], drawn_masses[:found])
