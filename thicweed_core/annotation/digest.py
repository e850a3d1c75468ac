"""All that the effects and the panel take from a track's signal, whose table is slow to read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.heatmap import Heatmap, heatmap_of
from thicweed_core.annotation.rows import ranked_members
from thicweed_core.annotation.signal import Signal, find_outliers, known_mean

CENTRAL_SHARE = 0.1  # of a track's span: 100 bp each side of the site, and 10 for PhastCons


class TrackDigest(NamedTuple):
    """`central` and `heatmaps` have an entry for each strand. Clusters go by their numbers."""

    edges: NDArray[np.int64]
    central: NDArray[np.float64]  # each peak's mean near its site
    outliers: NDArray[np.int64]
    absent: int  # peaks with no data
    heatmaps: list[Heatmap]


def digest_of(
    signal: Signal, labels: NDArray[np.int64], scores: NDArray[np.float64]
) -> TrackDigest:
    edges, strands = signal.edges, signal.strands("").values()
    clusters, outliers = list(ranked_members(labels, scores).values()), find_outliers(signal)
    return TrackDigest(
        edges,
        central_means(signal),
        outliers,
        int(np.isnan(signal.values).all(axis=1).sum()),
        [heatmap_of(values, clusters, outliers) for values in strands],
    )


def central_means(signal: Signal) -> NDArray[np.float64]:
    """(strands, peaks): each peak's mean near its site."""
    edges = signal.edges
    near = np.abs(edges[:-1] + edges[1:]) <= 2 * CENTRAL_SHARE * edges[-1]
    return np.array([known_mean(values[:, near], axis=1) for values in signal.strands("").values()])
