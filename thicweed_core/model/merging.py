"""The dendrogram: join the closest clusters until few enough are left."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import StrPath
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.tsv import write_tsv
from thicweed_core.model.aligned import Aligned, join
from thicweed_core.model.describe import sites_of
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.alignment import Alignment, align, profile


class Step(NamedTuple):
    groups: list[Aligned]  # after the join, whose result is the last
    larger: Aligned
    smaller: Aligned
    cost: float


class Join(NamedTuple):
    """Each side lists the numbers of its clusters, in the order of the dendrogram's leaves."""

    larger: tuple[int, ...]
    smaller: tuple[int, ...]
    cost: float  # Ward's: the squared distance between the profiles, weighted by their sizes


def merge_down(
    groups: list[Aligned], most: int, sequences: Sequences, settings: Settings
) -> list[Aligned]:
    """At most `most` groups, made by joining the closest."""
    steps = merge_steps(groups, sequences, settings)
    while len(groups) > most:
        groups = next(steps).groups
    return list(groups)


def merge_steps(groups: list[Aligned], sequences: Sequences, settings: Settings) -> Iterator[Step]:
    """Each join in turn. The smaller of a pair takes the larger's shift and strand."""
    assert settings.window is not None
    width = settings.window
    profiles: dict[Aligned, NDArray[np.float64]] = {}
    gaps: dict[tuple[Aligned, Aligned], tuple[float, Alignment]] = {}
    while len(groups) > 1:
        groups = sorted(groups, key=len, reverse=True)
        profiles |= {g: profile(g.counts(sequences, width)) for g in groups if g not in profiles}
        gaps = {
            (a, b): gaps.get((a, b)) or _distance(profiles[a], profiles[b], settings)
            for a, b in combinations(groups, 2)
        }
        larger, smaller = min(gaps, key=lambda pair: gaps[pair][0] * _weight(*pair))
        distance, alignment = gaps[larger, smaller]
        groups = [group for group in groups if group not in (larger, smaller)]
        groups.append(join([larger, smaller.aligned(alignment, width)]))
        yield Step(groups, larger, smaller, distance * _weight(larger, smaller))


def with_parts(merged: Clustering, before: Clustering) -> Clustering:
    """Give each cluster the `parts` that it is made of, so that no motif hides in another.

    The motif of its largest part leads it.
    """
    parts: dict[int, list[Cluster]] = {}
    for cluster in (each for each in before.clusters if each.size):
        number = int(merged.labels[before.members(cluster.number)[0]])
        parts.setdefault(number, []).extend(cluster.parts or [cluster])
    is_merged = any(len(each) > 1 for each in parts.values())
    clusters = [
        replace(cluster, lead=own[0].lead, parts=tuple(own) * is_merged)
        for cluster in merged.clusters
        for own in [sorted(parts[cluster.number], key=lambda part: part.number)]
    ]
    return replace(merged, clusters=clusters)


def joins_of(clustering: Clustering) -> list[Join]:
    """The joins that `recluster` would make, in its order, down to one cluster.

    The refined method never joins repeats: they give way to cluster 0 before any join.
    """
    refined, joins = clustering.settings.method == "refined", []
    groups = [g for g in sites_of(clustering) if len(g) and (g.kind == "motif" or not refined)]
    leaves: dict[Aligned, tuple[int, ...]] = {
        g: (int(clustering.labels[g.rows[0]]),) for g in groups
    }
    for step in merge_steps(groups, clustering.sequences, clustering.settings):
        joins.append(Join(leaves[step.larger], leaves[step.smaller], step.cost))
        leaves[step.groups[-1]] = leaves[step.larger] + leaves[step.smaller]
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


def _distance(
    first: NDArray[np.float64], second: NDArray[np.float64], settings: Settings
) -> tuple[float, Alignment]:
    """The squared distance between two profiles where they fit best, and that alignment."""
    best = align(first, second, shifts=settings.shifts, both_strands=settings.reverse_complements)
    return max(float((first**2).sum() + (second**2).sum()) - 2 * best.overlap, 0.0), best


def _weight(first: Aligned, second: Aligned) -> float:
    """Ward's weight. Without it, tiny odd clusters stay while large ones are lumped."""
    return len(first) * len(second) / (len(first) + len(second))
