"""The one order of peaks that every heatmap uses."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.summary import in_order
from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.result import Clustering
from thicweed_core.io.tsv import write_tsv


def rows_by_cluster(clustering: Clustering) -> dict[int, NDArray[np.int64]]:
    """Each cluster's peaks, best score first, ties in input order, and cluster 0 last."""
    groups = {}
    for cluster in in_order(clustering.clusters):
        members = clustering.members(cluster.number)
        groups[cluster.number] = members[np.argsort(-clustering.scores[members], kind="stable")]
    if len(leftover := clustering.members(0)):
        groups[0] = leftover
    return groups


def save_rows(clustering: Clustering, out: StrPath) -> None:
    """Write the peaks from the top of the panel down. `input_row` counts from 1."""
    order = np.concatenate(list(rows_by_cluster(clustering).values()))
    ids = clustering.sequences.ids
    write_tsv(
        out,
        {
            "id": [ids[row] for row in order.tolist()],
            "cluster": clustering.labels[order],
            "input_row": order + 1,
        },
    )
