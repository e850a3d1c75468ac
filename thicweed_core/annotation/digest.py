"""All that the effects and the panel take from a track's signal, whose table is slow to read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.heatmap import Heatmap, heatmap_of
from thicweed_core.annotation.rows import ranked_members
from thicweed_core.annotation.signal import Signal, find_outliers, known_mean
from thicweed_core.model.result import Clustering

CENTRAL_SHARE = 0.1  # of a track's span: 100 bp each side, and 10 for PhastCons


class TrackDigest(NamedTuple):
    """`central` and `heatmaps` have an entry for each strand. Clusters go by their numbers."""

    edges: NDArray[np.int64]
    central: NDArray[np.float64]  # each peak's mean near its summit, which cluster 0 has too
    outliers: NDArray[np.int64]
    absent: int  # peaks with no data
    heatmaps: list[Heatmap]


def digest_of(signal: Signal, clustering: Clustering) -> TrackDigest:
    labels, scores = clustering.labels, clustering.scores
    summits = clustering.sequences.lengths // 2 - clustering.centres
    edges, strands = signal.edges, signal.strands("").values()
    clusters, outliers = list(ranked_members(labels, scores).values()), find_outliers(signal)
    return TrackDigest(
        edges,
        central_means(signal, np.where(clustering.reverse, -summits, summits)[:, None]),
        outliers,
        int(np.isnan(signal.values).all(axis=1).sum()),
        [heatmap_of(values, clusters, outliers) for values in strands],
    )


def central_means(signal: Signal, offsets: NDArray[np.int64] | int = 0) -> NDArray[np.float64]:
    """(strands, peaks): each peak's mean near its site, or so far downstream of that."""
    edges, strands = signal.edges, signal.strands("").values()
    near = np.abs(edges[:-1] + edges[1:] - 2 * offsets) <= 2 * CENTRAL_SHARE * edges[-1]
    return np.array([known_mean(np.where(near, values, np.nan), axis=1) for values in strands])
