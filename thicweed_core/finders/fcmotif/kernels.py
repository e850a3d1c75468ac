"""FCmotif's (l, d) neighbourhoods, and Harbison's similarity of matrices."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.finders.kernels.lmers import reverse_complement


@kernel
def z_score(test: float, control: float, test_total: float, control_total: float) -> float:
    """Equation 10: how far a word's two shares differ, in standard errors. 0 if both are 0."""
    both = test_total + control_total
    pooled = (test + control) / both
    variance = pooled * (1 - pooled) * both / (test_total * control_total)
    return (test / test_total - control / control_total) / np.sqrt(variance) if variance else 0.0


@kernel
def neighbourhood_counts(
    seeds: NDArray[np.int64],
    length: int,
    changes: NDArray[np.int64],
    test: NDArray[np.int32],
    control: NDArray[np.int32],
    totals: tuple[float, float],
    least_z: float,
) -> NDArray[np.float64]:
    """Each seed's (length - 1, 16) counts of adjacent bases, in the test set less the control.

    They are over the seed and those of its neighbours, `seed ^ change`, whose z passes `least_z`.
    If none does, the best one with a positive z stands in.
    """
    counts = np.zeros((len(seeds), length - 1, 16))
    for i in range(len(seeds)):
        best, best_z, best_excess = 0, 0.0, 0.0
        for change in changes:
            word = seeds[i] ^ change
            other = reverse_complement(word, length)
            here, there = float(test[min(word, other)]), float(control[min(word, other)])
            z = z_score(here, there, totals[0], totals[1])
            # A palindrome is read on both strands, as each of its neighbours is met twice.
            excess = (here - there * totals[0] / totals[1]) * (2 if word == other else 1)
            if change == 0 or z > least_z:
                _add_pairs(word, excess, counts[i])
            if change != 0 and z > best_z:
                best, best_z, best_excess = word, z, excess
        if best_z <= least_z:
            _add_pairs(best, best_excess, counts[i])
    return counts


@inner
def _add_pairs(word: int, weight: float, counts: NDArray[np.float64]) -> None:
    for column in range(len(counts)):
        counts[column, word >> 2 * (len(counts) - 1 - column) & 15] += weight


@kernel
def harbison(
    first: NDArray[np.float64], second: NDArray[np.float64], least_overlap: int
) -> tuple[float, int, bool]:
    """Equation 12 over both strands: the similarity, and where `second` starts, and if reversed."""
    best, best_shift, best_reverse = -1.0, 0, False
    for strand in range(2):
        for shift in range(least_overlap - len(second), len(first) - least_overlap + 1):
            start, end, distance = max(shift, 0), min(shift + len(second), len(first)), 0.0
            for column in range(start, end):
                squares, own = 0.0, column - shift
                for base in range(4):
                    other = second[len(second) - 1 - own, 3 - base] if strand else second[own, base]
                    squares += (first[column, base] - other) ** 2
                distance += np.sqrt(squares / 2)
            similarity = 1 - distance / (end - start)
            if similarity > best:
                best, best_shift, best_reverse = similarity, shift, strand == 1
    return best, best_shift, best_reverse
