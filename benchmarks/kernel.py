"""The vector scan beside a plain compiled loop, on simulated sequences.

Run `python benchmarks/kernel.py`.
"""

import time
from collections.abc import Callable

import numba
import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import allowed_sites, best_sites, pack, table_for
from thicweed_core.sequences.simulated import planted, uniform_noise

COUNT, LENGTH, WIDTH = 5000, 150, 50
ROUNDS = 100


@numba.njit
def plain_best(codes: NDArray[np.uint8], weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """Loop over windows and columns, for any length and width, as the scan does."""
    best, length, width = np.full(len(codes), -np.inf), codes.shape[1], len(weights)
    for row in range(len(codes)):
        for site in range(2 * length):
            position, reverse = divmod(site, 2)
            score = 0.0
            for column in range(width):
                at = position + (width // 2 - column if reverse else column - width // 2)
                if 0 <= at < length and codes[row, at] < 4:
                    score += weights[column, 3 - codes[row, at] if reverse else codes[row, at]]
            best[row] = max(best[row], score)
    return best


def nanoseconds(*scans: Callable[[], object]) -> list[float]:
    """Each scan's least CPU time for one sequence. They take turns, to meet the same conditions."""
    times = np.zeros((ROUNDS, len(scans)))
    for turn, which in np.ndindex(times.shape):
        start = time.thread_time()
        scans[which]()
        times[turn, which] = time.thread_time() - start
    return (times.min(axis=0) / COUNT * 1e9).tolist()


def main() -> None:
    rng = np.random.default_rng(1)
    simulated = planted(rng, uniform_noise(rng, COUNT, LENGTH), [], [])
    weights = np.log(4 * rng.dirichlet([1] * 4, WIDTH))
    packed, rows = pack(simulated.sequences), np.arange(COUNT)
    allowed = allowed_sites(LENGTH, WIDTH, shifts=True, both_strands=True)

    def vector_best() -> NDArray[np.float64]:
        return best_sites(packed, rows, table_for(weights), allowed)[1]

    error = np.abs(vector_best() - plain_best(simulated.codes, weights)).max()
    plain, vector = nanoseconds(lambda: plain_best(simulated.codes, weights), vector_best)
    print(f"All {2 * LENGTH} windows of one simulated {LENGTH} bp sequence, W = {WIDTH}")
    print(f"plain loop   {plain:8.0f} ns")
    print(f"vector scan  {vector:8.0f} ns, {plain / vector:.0f} times as fast")
    print(f"largest difference in score: {error:.2f} nats")


if __name__ == "__main__":
    main()
