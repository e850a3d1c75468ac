"""The inner loop of the published method: move each sequence to its likeliest window."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.kernels.compile import kernel
from thicweed_core.kernels.lanes import LANES
from thicweed_core.kernels.scan import (
    Packed,
    first_site,
    predictive_weights,
    scan,
    table_for,
    tally,
)


@kernel
def sweep(
    packed: Packed,
    allowed: NDArray[np.int16],
    rows: NDArray[np.int64],
    labels: NDArray[np.int64],
    sites: NDArray[np.int64],
    counts: NDArray[np.float64],
    order: NDArray[np.int64],
    batch: int,
    pseudocount: float,
) -> None:
    """Reassign `rows[order]`, updating `labels`, `sites` and the (K, W, 5) `counts` in place.

    A whole batch leaves the counts before any of it is scored, so one table serves it all.
    """
    scores = np.empty(2 * packed.longest + LANES, np.int16)
    best = np.empty(batch)
    for start in range(0, len(order), batch):
        chosen = order[start : start + batch]
        for i in chosen:
            tally(packed, rows[i], sites[i], -1.0, counts[labels[i]])
        best[:] = -np.inf
        for cluster in range(len(counts)):
            table = table_for(predictive_weights(counts[cluster], pseudocount))
            for place in range(len(chosen)):
                i = chosen[place]
                peak = scan(packed, rows[i], table, allowed, scores)
                if peak / table.scale > best[place]:
                    best[place] = peak / table.scale
                    labels[i], sites[i] = cluster, first_site(scores, peak)
        for i in chosen:
            tally(packed, rows[i], sites[i], 1.0, counts[labels[i]])
