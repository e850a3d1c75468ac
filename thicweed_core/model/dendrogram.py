"""The joins that `recluster` would make, in its order, down to one cluster."""

from typing import NamedTuple

import numpy as np

from thicweed_core.base.errors import StrPath
from thicweed_core.io.tsv import write_tsv
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.describe import sites_of
from thicweed_core.model.merging import distance, merge_steps
from thicweed_core.model.result import Clustering
from thicweed_core.motifs.alignment import profile


class Join(NamedTuple):
    """Each side lists the numbers of its clusters, in the order of the dendrogram's leaves."""

    larger: tuple[int, ...]
    smaller: tuple[int, ...]
    cost: float  # Ward's: the squared distance between the profiles, weighted by their sizes


def joins_of(clustering: Clustering) -> list[Join]:
    """The refined method never joins repeats: they give way to cluster 0 before any join."""
    refined, joins = clustering.settings.method == "refined", []
    groups = [g for g in sites_of(clustering) if len(g) and (g.kind == "motif" or not refined)]
    leaves: dict[Aligned, tuple[int, ...]] = {
        g: (int(clustering.labels[g.rows[0]]),) for g in groups
    }
    for fewer in merge_steps(groups, clustering.sequences, clustering.settings):
        larger, smaller = sorted((g for g in groups if g not in fewer), key=len, reverse=True)
        joins.append(Join(leaves[larger], leaves[smaller], _cost(larger, smaller, clustering)))
        leaves |= {g: leaves[larger] + leaves[smaller] for g in fewer if g not in leaves}
        groups = fewer
    return joins


def write_joins(path: StrPath, joins: list[Join]) -> None:
    # Spaces, because a spreadsheet reads 1,2 as a number.
    columns: dict[str, list | np.ndarray] = {
        "clusters_left": np.arange(len(joins), 0, -1),
        "larger": [" ".join(map(str, sorted(join.larger))) for join in joins],
        "smaller": [" ".join(map(str, sorted(join.smaller))) for join in joins],
        "cost": [join.cost for join in joins],
    }
    write_tsv(path, columns)


def _cost(first: Aligned, second: Aligned, clustering: Clustering) -> float:
    a, b = (profile(g.counts(clustering.sequences, clustering.width)) for g in (first, second))
    weight = len(first) * len(second) / (len(first) + len(second))
    return weight * distance(a, b, clustering.settings)[0]
