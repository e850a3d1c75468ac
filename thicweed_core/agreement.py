"""How well two labellings of the same items agree."""

import numpy as np
from numpy.typing import ArrayLike


def adjusted_rand(first: ArrayLike, second: ArrayLike) -> float:
    """The adjusted Rand index: 1 for the same partition, about 0 for unrelated ones."""
    one, other = (np.unique(labels, return_inverse=True)[1] for labels in (first, second))

    def pairs(labels: np.ndarray) -> float:
        sizes = np.bincount(labels).astype(float)
        return float((sizes * (sizes - 1)).sum() / 2)

    in_both, in_one, in_other = pairs(one * (other.max() + 1) + other), pairs(one), pairs(other)
    chance = in_one * in_other / max(len(one) * (len(one) - 1) / 2, 1)
    most = (in_one + in_other) / 2
    return (in_both - chance) / (most - chance) if most > chance else 1.0
