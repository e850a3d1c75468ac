"""The dendrogram: join the closest clusters until few enough are left."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned, join
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.alignment import Alignment, align, profile


def distance(
    first: NDArray[np.float64], second: NDArray[np.float64], settings: Settings
) -> tuple[float, Alignment]:
    """The squared distance between two profiles where they fit best, and that alignment."""
    best = align(first, second, shifts=settings.shifts, both_strands=settings.reverse_complements)
    return max(float((first**2).sum() + (second**2).sum()) - 2 * best.overlap, 0.0), best


def merge_down(
    groups: list[Aligned], most: int, sequences: Sequences, settings: Settings
) -> list[Aligned]:
    """At most `most` groups, made by joining the closest."""
    steps = merge_steps(groups, sequences, settings)
    while len(groups) > most:
        groups = next(steps)
    return list(groups)


def merge_steps(
    groups: list[Aligned], sequences: Sequences, settings: Settings
) -> Iterator[list[Aligned]]:
    """The groups after each join. The smaller of a pair takes the larger's shift and strand."""
    assert settings.window is not None
    width = settings.window
    profiles: dict[Aligned, NDArray[np.float64]] = {}
    gaps: dict[tuple[Aligned, Aligned], tuple[float, Alignment]] = {}
    while len(groups) > 1:
        groups = sorted(groups, key=len, reverse=True)
        profiles |= {g: profile(g.counts(sequences, width)) for g in groups if g not in profiles}
        gaps = {
            (a, b): gaps.get((a, b)) or distance(profiles[a], profiles[b], settings)
            for a, b in combinations(groups, 2)
        }
        larger, smaller = min(gaps, key=lambda pair: gaps[pair][0] * _weight(*pair))
        groups = [group for group in groups if group not in (larger, smaller)]
        groups.append(join([larger, smaller.aligned(gaps[larger, smaller][1], width)]))
        yield groups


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


def _weight(first: Aligned, second: Aligned) -> float:
    """Ward's weight. Without it, tiny odd clusters stay while large ones are lumped."""
    return len(first) * len(second) / (len(first) + len(second))
