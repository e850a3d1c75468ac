"""Exact scores of every place in a set of sequences, from the one scanner."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import Packed, make_table, scan
from thicweed_core.base.sequences import N

_RADIX = 64  # a score may pass 16 bits, so its high and its low digits are scanned apart


@kernel
def count_scores(packed: Packed, steps: NDArray[np.int64], seen: NDArray[np.int64]) -> NDArray:
    """Count each score of a window with no N in `seen`, and return each row's best, or -1."""
    width, size = len(steps), 2 * packed.longest + LANES
    coarse = make_table((steps // _RADIX).astype(np.float64), 1.0)
    fine = make_table((steps % _RADIX).astype(np.float64), 1.0)
    zeros, high, low = np.zeros(size, np.int16), np.empty(size, np.int16), np.empty(size, np.int16)
    best = np.full(len(packed.offsets) - 1, -1)
    for row in range(len(best)):
        scan(packed, row, coarse, zeros, high)
        scan(packed, row, fine, zeros, low)
        known = 0
        for end, code in enumerate(packed.codes[packed.offsets[row] : packed.offsets[row + 1]]):
            known = known + 1 if code < N else 0
            if known >= width:
                for site in (2 * (end - (width - 1) // 2), 2 * (end - width // 2) + 1):
                    score = _RADIX * high[site] + low[site]
                    seen[score] += 1
                    best[row] = max(best[row], score)
    return best
