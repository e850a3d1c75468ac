"""The one order of peaks that every heatmap uses."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.summary import in_order
from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import write_tsv
from thicweed_core.model.result import Clustering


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
