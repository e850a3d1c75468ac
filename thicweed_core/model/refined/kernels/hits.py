"""Every place at which a motif scores well, and the best of those that overlap."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import LANES, largest, load
from thicweed_core.base.kernels.scan import Packed, scan
from thicweed_core.model.refined.kernels.posterior import Scorer


@kernel
def collect_hits(
    packed: Packed, rows: NDArray[np.int64], strata: NDArray[np.int64], scorer: Scorer, least: float
) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]:
    """The row, site and log likelihood ratio of each site that reaches `least` nats."""
    table, scores = scorer.table, np.empty(2 * packed.longest + LANES, np.int16)
    found_rows, sites, nats = [0], [0], [0.0]  # the first entries only tell numba the types
    for row in rows:
        usual = scorer.log_means[strata[row]]
        needed = (least + usual) * table.scale
        if scan(packed, row, table, scorer.bonus, scores) < needed:
            continue
        ends = 2 * (packed.offsets[row + 1] - packed.offsets[row])
        for block in range(0, ends, LANES):
            if largest(load(scores, block)) >= needed:
                for site in range(block, min(block + LANES, ends)):
                    if scores[site] >= needed:
                        found_rows.append(row)
                        sites.append(site)
                        nats.append(scores[site] / table.scale - usual)
    return np.array(found_rows)[1:], np.array(sites)[1:], np.array(nats)[1:]


@kernel
def stand_alone(
    rows: NDArray[np.int64], starts: NDArray[np.int64], ends: NDArray[np.int64]
) -> NDArray[np.bool_]:
    """Of spans sorted by row and then best first, those that are not one site with a better one.

    Two are one site if they share over half of the shorter.
    """
    kept, first = np.ones(len(rows), np.bool_), 0
    for i in range(len(rows)):
        if rows[i] != rows[first]:
            first = i
        for j in range(first, i):
            shared = min(ends[i], ends[j]) - max(starts[i], starts[j])
            if kept[j] and 2 * shared > min(ends[i] - starts[i], ends[j] - starts[j]):
                kept[i] = False
                break
    return kept
