"""Which positions of a motif depend on each other, by the distance of HMS's Equation 4."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import N
from thicweed_core.base.statistics import corrected, is_significant, log10_normal_tail
from thicweed_core.finders.matrices import Matrix, as_motif, base_counts, frequencies
from thicweed_core.io.tsv import columns_of, write_tsv
from thicweed_core.model.result import Clustering

DEPENDENT = 0.2  # the distance that a dependent pair must pass
_LARGEST_GROUP = 3
_WIDEST = 60  # columns
_FREEDOM = 9  # of a 4 x 4 table
_PRIOR_SITES = 16  # that independence is worth, in a joint estimate


@dataclass(frozen=True, eq=False)
class DependencyMap:
    """`distances` and `dependent` are symmetric, by pair of columns. Columns count from 0."""

    motif: Motif
    sites: int
    distances: NDArray[np.float64]
    dependent: NDArray[np.bool_]
    groups: list[tuple[int, ...]]  # pairs and triples that share no column


def dependency_map(windows: NDArray[np.uint8]) -> DependencyMap:
    """Compare each pair of columns of aligned windows with what independence would give.

    With under about 200 sites, chance alone passes `DEPENDENT`, so a pair also needs a
    significant chi-square.
    """
    width = windows.shape[1]
    counts = _pair_counts(windows)
    sites = counts.sum(axis=(2, 3))
    joint = counts / np.maximum(sites, 1)[..., None, None]
    apart = joint.sum(axis=3, keepdims=True) * joint.sum(axis=2, keepdims=True)
    distances = np.abs(joint - apart).sum(axis=(2, 3)) * (1 - np.eye(width))
    chi_square = sites * ((joint - apart) ** 2 / np.maximum(apart, 1e-12)).sum(axis=(2, 3))
    dependent = distances > DEPENDENT
    tails = (corrected(_log10_p(x), width * (width - 1) // 2) for x in chi_square[dependent])
    dependent[dependent] = list(map(is_significant, tails))
    motif = as_motif(frequencies(base_counts(windows)))
    return DependencyMap(motif, len(windows), distances, dependent, _groups(distances, dependent))


def cluster_dependencies(clustering: Clustering) -> dict[str, DependencyMap]:
    """The map of each cluster's core, or of its middle columns if that is very wide."""
    maps = {}
    for cluster in clustering.clusters:
        spare = max(cluster.core.width - _WIDEST, 0)
        columns = slice(cluster.core_start + spare // 2, cluster.core_end - (spare + 1) // 2)
        maps[cluster.motif.id] = dependency_map(clustering.aligned(cluster.number)[:, columns])
    return maps


def joint_frequencies(windows: NDArray[np.uint8], group: tuple[int, ...]) -> Matrix:
    """The probabilities of the bases at these columns together, an axis for each."""
    bases = windows[:, group]
    bases = bases[(bases < N).all(axis=1)]
    shape = (4,) * len(group)
    counts = np.bincount(np.ravel_multi_index(tuple(bases.T), shape), minlength=4 ** len(group))
    apart = np.prod(np.meshgrid(*frequencies(base_counts(bases)), indexing="ij"), axis=0)
    return (counts.reshape(shape) + _PRIOR_SITES * apart) / (len(bases) + _PRIOR_SITES)


def write_dependencies(maps: Mapping[str, DependencyMap], path: StrPath) -> None:
    """Write each named motif's pairs of positions, counted from 1."""
    rows = [
        (name, i + 1, j + 1, round(float(one.distances[i, j]), 4), int(one.dependent[i, j]))
        for name, one in maps.items()
        for i, j in combinations(range(one.motif.width), 2)
    ]
    write_tsv(path, columns_of(("motif", "first", "second", "distance", "dependent"), rows))


def describe_groups(groups: list[tuple[int, ...]]) -> str:
    """As `3+4 10+11+12`, counting from 1."""
    return " ".join("+".join(str(column + 1) for column in group) for group in groups)


def _pair_counts(windows: NDArray[np.uint8]) -> NDArray[np.int64]:
    width, columns = windows.shape[1], np.ascontiguousarray(windows.T)
    counts = np.zeros((width, width, 5, 5), np.int64)
    for i, j in zip(*np.triu_indices(width, 1), strict=True):
        counts[i, j] = np.bincount(5 * columns[i] + columns[j], minlength=25).reshape(5, 5)
    return (counts + counts.transpose(1, 0, 3, 2))[..., :N, :N]


def _log10_p(chi_square: float) -> float:
    """Wilson and Hilferty's cube root makes a chi-square all but normal."""
    variance = 2 / (9 * _FREEDOM)
    return log10_normal_tail(((chi_square / _FREEDOM) ** (1 / 3) - 1 + variance) / variance**0.5)


def _groups(distances: NDArray[np.float64], dependent: NDArray[np.bool_]) -> list[tuple[int, ...]]:
    """Link the strongest pairs first, unless that would make a group too large."""
    group_of = {column: frozenset([column]) for column in range(len(distances))}
    pairs = np.argwhere(np.triu(dependent)).tolist()
    for i, j in sorted(pairs, key=lambda pair: -distances[pair[0], pair[1]]):
        if len(union := group_of[i] | group_of[j]) <= _LARGEST_GROUP:
            group_of.update(dict.fromkeys(union, union))
    return sorted({tuple(sorted(group)) for group in group_of.values() if len(group) > 1})
