"""How well each cluster comes back from other samples of the peaks."""

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.result import Clustering
from thicweed_core.model.settings import Settings

RESAMPLED = 0.8  # of the peaks are in each sample


def with_stability(
    found: Clustering,
    rows: NDArray[np.int64],
    search: Callable[[NDArray[np.int64], Settings], Clustering],
) -> Clustering:
    """Give each cluster its mean Jaccard index with the closest cluster of each sample."""
    settings, rng = found.settings, np.random.default_rng(found.settings.seed)
    indices = np.zeros(len(found.clusters))
    for seed in rng.integers(2**32, size=settings.stability).tolist():
        sample = np.sort(rng.permutation(rows)[: math.ceil(RESAMPLED * len(rows))])
        again = search(sample, replace(settings, seed=seed, partners=False)).labels[sample]
        indices += [_best_jaccard(found.labels[sample] == c.number, again) for c in found.clusters]
    means = (indices / settings.stability).tolist()
    clusters = [replace(c, stability=mean) for c, mean in zip(found.clusters, means, strict=True)]
    return replace(found, clusters=clusters)


def _best_jaccard(is_member: NDArray[np.bool_], labels: NDArray[np.int64]) -> float:
    sizes = np.bincount(labels)
    shared = np.bincount(labels[is_member], minlength=len(sizes))
    return float((shared / np.maximum(sizes + is_member.sum() - shared, 1))[1:].max(initial=0))
