"""The one order of peaks that every heatmap uses."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.summary import in_order
from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import write_tsv
from thicweed_core.model.result import Clustering


def rows_by_cluster(clustering: Clustering) -> dict[int, NDArray[np.int64]]:
    """Each cluster's peaks, best score first, ties in input order, and cluster 0 last."""
    members = ranked_members(clustering.labels, clustering.scores)
    numbers = [*(cluster.number for cluster in in_order(clustering.clusters)), 0]
    return {number: members[number] for number in numbers if number in members}


def ranked_members(
    labels: NDArray[np.int64], scores: NDArray[np.float64]
) -> dict[int, NDArray[np.int64]]:
    """The same by cluster number. Scores count as they are stored, to three places."""
    order = np.lexsort((np.where(labels > 0, -scores.round(3), 0), labels))
    numbers, firsts = np.unique(labels[order], return_index=True)
    return dict(zip(numbers.tolist(), np.split(order, firsts[1:]), strict=True))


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
