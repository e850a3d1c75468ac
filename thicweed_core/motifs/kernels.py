"""Compare one motif with many, by Tomtom's statistic with complete scores.

A column is a vector with mean 0 and length 1, so a dot product is Pearson's correlation.
`columns` is (4, M): every known motif, then every reverse complement, cut at `edges`.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel

STEPS = 32  # to a unit of correlation
LEVELS = 2 * STEPS + 1


@kernel
def score_columns(
    query: NDArray[np.float32],
    columns: NDArray[np.float32],
    levels: NDArray[np.uint8],
    counts: NDArray[np.int64],
) -> None:
    """Fill (W, M) `levels` with rounded correlations, and (W, LEVELS) `counts` with their tally."""
    steps, middle = np.float32(STEPS), np.float32(STEPS + 0.5)
    for i in range(len(levels)):
        a, c, g, t = query[0, i], query[1, i], query[2, i], query[3, i]
        for j in range(levels.shape[1]):
            # Summed in pairs, so that both strands round alike.
            r = (a * columns[0, j] + t * columns[3, j]) + (c * columns[1, j] + g * columns[2, j])
            levels[i, j] = np.int32(r * steps + middle)
        for j in range(levels.shape[1]):
            counts[i, levels[i, j]] += 1


@kernel
def place(
    levels: NDArray[np.uint8],
    medians: NDArray[np.int64],
    edges: NDArray[np.int64],
    sums: NDArray[np.int64],
    scores: NDArray[np.int64],
    offsets: NDArray[np.int64],
) -> None:
    """Fill in each known motif's best score, and the query column under its first one there.

    A column scores its level less its median, so one that hangs over adds nothing. `sums` is
    scratch for every placing of the widest motif. Of equal placings the leftmost wins.
    """
    width = len(levels)
    for k in range(len(scores)):
        known = edges[k + 1] - edges[k]
        for placing in range(width + known - 1):
            sums[placing] = 0
        for i in range(width):
            row, into = levels[i, edges[k] : edges[k + 1]], sums[width - 1 - i :]
            for j in range(known):
                into[j] += row[j] - medians[i]
        best = 0
        for placing in range(width + known - 1):
            if sums[placing] >= sums[best]:
                best = placing
        scores[k], offsets[k] = sums[best], width - 1 - best


@kernel
def add_misses(
    chances: NDArray[np.float64],
    medians: NDArray[np.int64],
    widths: NDArray[np.int64],
    scores: NDArray[np.int64],
    scratch: NDArray[np.float64],
    misses: NDArray[np.float64],
) -> None:
    """Add up, over placings on one strand, the log chance that random columns miss each score.

    `chances` is (W, LEVELS). `scratch` has three rows, each LEVELS times the widest motif long.
    """
    width, widest = len(chances), scratch.shape[1] // LEVELS
    for first in range(width):
        total, spare, tail = scratch[0], scratch[1], scratch[2]
        total[0], size, floor = 1.0, 1, 0
        for last in range(first, min(first + widest, width)):
            _convolve(total, size, chances[last], spare)
            total, spare = spare, total
            size, floor = size + LEVELS - 1, floor + medians[last]
            above = 0.0
            for level in range(size - 1, -1, -1):
                above += total[level]
                tail[level] = above
            for k in range(len(scores)):
                placings = _placings(first, last, width, widths[k])
                needed = max(scores[k] + floor, 0)
                if placings and needed < size:
                    misses[k] += placings * np.log1p(-min(tail[needed], 1.0))


@inner
def _convolve(
    total: NDArray[np.float64], size: int, chances: NDArray[np.float64], out: NDArray[np.float64]
) -> None:
    for i in range(size + LEVELS - 1):
        out[i] = 0.0
    for level in range(LEVELS):
        chance, into = chances[level], out[level:]
        for i in range(size):
            into[i] += chance * total[i]


@inner
def _placings(first: int, last: int, width: int, known: int) -> int:
    """How many placings of a motif `known` wide cover just these columns of the query."""
    covered = last - first + 1
    if covered > known:
        return 0
    if covered == width:
        return known - width + 1
    return 1 if covered == known or first == 0 or last == width - 1 else 0
