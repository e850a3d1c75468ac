"""All that the effects and the panel take from a track's signal, whose table is slow to read."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.heatmap import Heatmap, heatmap_of
from thicweed_core.annotation.rows import rows_by_cluster
from thicweed_core.annotation.signal import Signal, find_outliers, known_mean
from thicweed_core.model.result import Clustering

CENTRAL_SHARE = 0.1  # of a track's span: 100 bp each side, and 10 for PhastCons


class Strand(NamedTuple):
    clusters: dict[int, Heatmap]  # by number
    mean: NDArray[np.float64]  # of all peaks but the outliers


class TrackDigest(NamedTuple):
    central: NDArray[np.float64]  # by strand, each peak's mean near its summit
    outliers: NDArray[np.int64]
    absent: int  # peaks with no data
    strands: list[Strand]


def digest_of(signal: Signal, clustering: Clustering) -> TrackDigest:
    summits = clustering.sequences.lengths // 2 - clustering.centres
    outliers, members = find_outliers(signal), rows_by_cluster(clustering)
    is_outlier = np.isin(np.arange(len(summits)), outliers)

    def strand(values: NDArray[np.float32]) -> Strand:
        heatmaps = {n: heatmap_of(values[rows], is_outlier[rows]) for n, rows in members.items()}
        return Strand(heatmaps, known_mean(values[~is_outlier], axis=0))

    return TrackDigest(
        central_means(signal, np.where(clustering.reverse, -summits, summits)[:, None]),
        outliers,
        int(np.isnan(signal.values).all(axis=1).sum()),
        list(map(strand, signal.strands("").values())),
    )


def central_means(signal: Signal, offsets: NDArray[np.int64] | int = 0) -> NDArray[np.float64]:
    """(strands, peaks): each peak's mean near its site, or so far downstream of that."""
    edges, strands = signal.edges, signal.strands("").values()
    near = np.abs(edges[:-1] + edges[1:] - 2 * offsets) <= 2 * CENTRAL_SHARE * edges[-1]
    return np.array([known_mean(np.where(near, values, np.nan), axis=1) for values in strands])
