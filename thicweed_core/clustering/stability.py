"""How well each cluster comes back when the search starts from other seeds."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.result import Clustering


def with_stability(clustering: Clustering, reruns: list[NDArray[np.int64]]) -> Clustering:
    """Give each cluster its mean Jaccard index with the closest cluster in each rerun's labels."""
    clusters = []
    for cluster in clustering.clusters:
        members = clustering.members(cluster.number)
        stability = np.mean([_best_jaccard(members, labels) for labels in reruns])
        clusters.append(replace(cluster, stability=float(stability)))
    return replace(clustering, clusters=clusters)


def _best_jaccard(members: NDArray[np.int64], labels: NDArray[np.int64]) -> float:
    sizes = np.bincount(labels)
    shared = np.bincount(labels[members], minlength=len(sizes))
    return float((shared / (sizes + len(members) - shared))[1:].max(initial=0))
