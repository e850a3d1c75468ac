"""Control sequences, and fair ways to leave sequences out."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from thicweed_core.kernels.shuffling import shuffle_stretches
from thicweed_core.regions import parse_region
from thicweed_core.sequences import Sequences


def joined(parts: Sequence[Sequences]) -> Sequences:
    offsets = np.concatenate([[0], *(part.lengths for part in parts)]).cumsum()
    ids = [name for part in parts for name in part.ids]
    return Sequences(ids, np.concatenate([part.codes for part in parts]), offsets)


def shuffled(sequences: Sequences, rng: np.random.Generator, copies: int = 1) -> Sequences:
    """Each sequence with its dinucleotides in a random order, and every N where it was."""
    result = joined([sequences] * copies)
    shuffle_stretches(result.codes, result.offsets, rng)
    return result


def families(sequences: Sequences, margin: int = 0) -> NDArray[np.int64]:
    """A label that sequences share if they are identical, or lie within `margin` on the genome.

    A test on left-out sequences is honest only if whole families are left out.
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
    """Choose this share of the families at random, and mark their members."""
    names, members = np.unique(labels, return_inverse=True)
    return (rng.permutation(len(names)) < int(share * len(names)))[members]
