"""The heatmaps' one order of peaks, and all that the panel and the effects take from a signal."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.signal import Signal, find_outliers, known_mean
from thicweed_core.annotation.summary import in_order
from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import write_tsv
from thicweed_core.model.result import Clustering

CENTRAL_SHARE = 0.1  # of a track's span: 100 bp each side, and 10 for PhastCons
_LINES = 60
_STUDENT = (2.82, 2.37, 1.96)  # t of a 95% interval, as a series in 1 / degrees of freedom


class Heatmap(NamedTuple):
    """One track in one cluster: a few lines, and their mean. Outliers count in `image` only."""

    image: NDArray[np.float64]
    typical_image: NDArray[np.float64]
    mean: NDArray[np.float64]
    margin: NDArray[np.float64]  # of the mean's 95% interval; NaN with under two peaks
    peaks: int  # that the mean rests on
    lowest: float


class Strand(NamedTuple):
    clusters: dict[int, Heatmap]  # by number
    mean: NDArray[np.float64]  # of all peaks but the outliers


class TrackDigest(NamedTuple):
    """It stands in for the table of signal, which is slow to read."""

    central: NDArray[np.float64]  # by strand, each peak's mean near its summit
    outliers: NDArray[np.int64]
    absent: int  # peaks with no data
    strands: list[Strand]


def rows_by_cluster(clustering: Clustering) -> dict[int, NDArray[np.int64]]:
    """Each cluster's peaks, best score first, ties in input order, and cluster 0 last."""
    labels, scores = clustering.labels, clustering.scores.round(3)  # as they are stored
    order = np.lexsort((np.where(labels > 0, -scores, 0), labels))
    numbers = [*(cluster.number for cluster in in_order(clustering.clusters)), 0]
    return {n: rows for n in numbers if len(rows := order[labels[order] == n])}


def save_rows(clustering: Clustering, out: StrPath) -> None:
    """Write the peaks from the top of the panel down. `input_row` counts from 1."""
    order = np.concatenate(list(rows_by_cluster(clustering).values()))
    ids = [clustering.sequences.ids[row] for row in order.tolist()]
    write_tsv(out, {"id": ids, "cluster": clustering.labels[order], "input_row": order + 1})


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


def heatmap_of(values: NDArray[np.float32], is_outlier: NDArray[np.bool_]) -> Heatmap:
    """`values` has a row for each peak, from the top down."""
    typical = np.where(is_outlier[:, None], np.nan, values)
    sums, counts = _line_totals(typical)
    with np.errstate(invalid="ignore", divide="ignore"):
        image = np.divide(*_line_totals(values)) if is_outlier.any() else sums / counts
        mean = sums.sum(axis=0) / (count := counts.sum(axis=0))
        squares = np.nansum(np.square(typical - mean), axis=0)
        margin = np.polyval(_STUDENT, 1 / (count - 1)) * np.sqrt(squares / (count * (count - 1)))
        peaks = len(values) - int(np.isnan(typical).all(axis=1).sum())
        lowest = np.fmin.reduce(typical, None, initial=0)
        return Heatmap(image, sums / counts, mean, margin, peaks, lowest)


def _line_totals(values: NDArray[np.float32]) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Neighbouring rows are pooled down to what can be printed, so that every peak counts."""
    firsts = np.linspace(0, len(values), min(len(values), _LINES) + 1)[:-1].round().astype(int)
    present = ~np.isnan(values)
    sums = np.add.reduceat(np.where(present, values, 0), firsts, dtype=np.float64)
    return sums, np.add.reduceat(present, firsts, dtype=np.int64)
