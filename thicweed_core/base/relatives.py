"""Sequences that are copies or neighbours, and so must be left out of a fit together."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.regions import parse_region
from thicweed_core.base.sequences import Sequences


def copy_sets(sequences: Sequences, margin: int = 0) -> NDArray[np.int64]:
    """A label that sequences share if they are identical, or lie within `margin` on the genome.

    A test on left-out sequences is honest only if whole sets are left out.
    """
    parents = list(range(len(sequences)))

    def root(row: int) -> int:
        while parents[row] != row:
            parents[row] = row = parents[parents[row]]
        return row

    first_with: dict[str, int] = {}
    for row, text in enumerate(sequences.strings()):
        parents[row] = first_with.setdefault(text, row)
    regions = map(parse_region, sequences.ids, sequences.lengths.tolist())
    placed = sorted((region, row) for row, region in enumerate(regions) if region)
    for (left, row), (right, other) in pairwise(placed):
        if left.chrom == right.chrom and right.start < left.end + margin:
            parents[root(other)] = root(row)
    return np.array([root(row) for row in range(len(sequences))])


def left_out(
    labels: NDArray[np.int64], share: float, rng: np.random.Generator
) -> NDArray[np.bool_]:
    """Choose this share of the sets at random, and mark their members."""
    names, members = np.unique(labels, return_inverse=True)
    return (rng.permutation(len(names)) < int(share * len(names)))[members]
