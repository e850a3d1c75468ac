"""Shuffle DNA so that every dinucleotide keeps its count (Kandel et al. 1996)."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.sequences import N, Sequences, joined


def shuffled(sequences: Sequences, rng: np.random.Generator, copies: int = 1) -> Sequences:
    """Each sequence with its dinucleotides in a random order, and every N where it was."""
    result = joined([sequences] * copies)
    shuffle_stretches(result.codes, result.offsets, rng)
    return result


@kernel
def shuffle_stretches(
    codes: NDArray[np.uint8], offsets: NDArray[np.int64], rng: np.random.Generator
) -> None:
    """Shuffle each stretch between Ns in place: a random Euler path over its dinucleotides."""
    edges, exits = np.empty((4, 4), np.int64), np.empty(4, np.int64)
    for row in range(len(offsets) - 1):
        start = offsets[row]
        for end in range(offsets[row], offsets[row + 1] + 1):
            if end == offsets[row + 1] or codes[end] == N:
                if end - start > 3:
                    _shuffle(codes[start:end], edges, exits, rng)
                start = end + 1


@kernel
def _shuffle(
    bases: NDArray[np.uint8],
    edges: NDArray[np.int64],
    exits: NDArray[np.int64],
    rng: np.random.Generator,
) -> None:
    for pair in range(16):
        edges[pair // 4, pair % 4] = 0
    for at in range(len(bases) - 1):
        edges[bases[at], bases[at + 1]] += 1
    # The edges by which each base is left for the last time must form a tree towards the last
    # base. Wilson's loop-erased walks draw one.
    in_tree = 1 << bases[-1]
    for first in range(4):
        if edges[first, 0] + edges[first, 1] + edges[first, 2] + edges[first, 3]:
            base = first
            while not in_tree >> base & 1:
                exits[base] = _draw(edges, base, rng.random())
                base = exits[base]
            base = first
            while not in_tree >> base & 1:
                in_tree |= 1 << base
                edges[base, exits[base]] -= 1
                base = exits[base]
    base = int(bases[0])
    for at in range(1, len(bases)):
        following = _draw(edges, base, rng.random())
        if following < 0:
            following = exits[base]
        else:
            edges[base, following] -= 1
        bases[at] = base = following


@inner
def _draw(edges: NDArray[np.int64], base: int, uniform: float) -> int:
    """The base that a random one of the edges from `base` leads to, or -1 if none is left."""
    a = edges[base, 0]
    c = a + edges[base, 1]
    g = c + edges[base, 2]
    total = g + edges[base, 3]
    target = int(uniform * total)
    return int(target >= a) + int(target >= c) + int(target >= g) if total else -1
