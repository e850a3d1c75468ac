"""FCmotif's matrices, which are kept as counts of adjacent bases, and its third step."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from thicweed_core.finders.fcmotif.emerging import Seed
from thicweed_core.finders.fcmotif.kernels import harbison
from thicweed_core.finders.matrices import Matrix

SIMILAR = 0.75
PSEUDO_SHARE = 0.05

_REACH = 7  # columns that a member can overhang its leader by
_THIN = 0.1  # a column with under this share of the fullest one's counts is left off the ends
_PRIOR_SITES = 16  # that independence is worth, in a joint estimate


def cluster_seeds(seeds: Sequence[Seed], most: int) -> list[tuple[Seed, Matrix]]:
    """The best seed left takes in all that are like it. Returns each leader and the summed pairs.

    Members are compared with the leader, not with the growing sum, which would chain motifs that
    share a few bases into one.
    """
    waiting = [(seed, matrix_of(seed.pairs)) for seed in sorted(seeds, key=lambda seed: -seed.z)]
    clusters: list[tuple[Seed, Matrix]] = []
    while waiting and len(clusters) < most:
        (leader, own), others, waiting = waiting[0], waiting[1:], []
        pairs = np.pad(leader.pairs, ((_REACH, _REACH), (0, 0), (0, 0)))
        for seed, matrix in others:
            score, shift, reverse = similarity(own, matrix)
            if score < SIMILAR:
                waiting.append((seed, matrix))
            else:
                added = seed.pairs[::-1, ::-1, ::-1].transpose(0, 2, 1) if reverse else seed.pairs
                pairs[_REACH + shift : _REACH + shift + len(added)] += added
        totals = pairs.sum(axis=(1, 2))
        full = np.flatnonzero(totals >= _THIN * totals.max())
        clusters.append((leader, pairs[full[0] : full[-1] + 1]))
    return clusters


def similarity(first: Matrix, second: Matrix) -> tuple[float, int, bool]:
    """Matrices must overlap by 7 columns, or by two fewer if one is shorter than that."""
    return harbison(first, second, 7 if min(len(first), len(second)) >= 7 else 5)


def pair_counts(windows: NDArray[np.uint8]) -> Matrix:
    """The (W - 1, 4, 4) counts of adjacent bases in aligned windows."""
    pairs = np.ascontiguousarray((5 * windows[:, :-1] + windows[:, 1:]).T)
    counts = np.array([np.bincount(column, minlength=25) for column in pairs], float)
    return counts.reshape(-1, 5, 5)[:, :4, :4]


def column_counts(pairs: Matrix) -> Matrix:
    left, right = pairs.sum(axis=2), pairs.sum(axis=1)
    return (np.concatenate([left, right[-1:]]) + np.concatenate([left[:1], right])) / 2


def matrix_of(pairs: Matrix) -> Matrix:
    counts = column_counts(pairs)
    shares = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9) + PSEUDO_SHARE / 4
    return shares / shares.sum(axis=1, keepdims=True)


def joints_of(pairs: Matrix) -> dict[tuple[int, ...], Matrix]:
    """The pseudocounts are spread as independence would, so that they add no dependency."""
    matrix, sites = matrix_of(pairs), pairs.sum(axis=(1, 2), keepdims=True)
    apart = matrix[:-1, :, None] * matrix[1:, None, :]
    weight = PSEUDO_SHARE * sites + _PRIOR_SITES
    return {
        (i, i + 1): joint for i, joint in enumerate((pairs + weight * apart) / (sites + weight))
    }
