"""Motifs from words, and noise that is like real DNA, for benchmarks and tests."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import BASES, decode
from thicweed_core.sequences.simulated import Matrix, draw_bases, draw_sites, uniform_noise


def word_motif(word: str, fidelity: float = 0.9) -> Matrix:
    """Each letter appears with this probability. N stands for any base."""
    matches = np.array([[letter == base for base in BASES] for letter in word])
    motif = np.where(matches, fidelity, (1 - fidelity) / 3)
    return motif / motif.sum(axis=1, keepdims=True)


def genomic_noise(rng: np.random.Generator, count: int, length: int) -> NDArray[np.uint8]:
    """Each sequence has its own GC content, and CpG is rare unless that is high."""
    gc = rng.normal(0.47, 0.1, count).clip(0.2, 0.8)
    cpg_kept = np.interp(gc, [0.5, 0.75], [0.2, 0.8])
    usual = np.stack([1 - gc, gc, gc, 1 - gc], axis=1)
    after_c = usual.copy()
    after_c[:, 2] *= cpg_kept
    codes = np.zeros((count, length), np.uint8)
    for position in range(length):
        codes[:, position] = draw_bases(
            rng, np.where(codes[:, [position - 1]] == 1, after_c, usual)
        )
    return codes


def patchy_noise(rng: np.random.Generator, count: int, length: int) -> NDArray[np.uint8]:
    """Like real DNA, and like no low-order chain, it has common short words and tracts.

    The common words are the same at every call, so one call can give another its controls.
    """
    codes = genomic_noise(rng, count, length)
    words = uniform_noise(np.random.default_rng(0), 3, 5)
    tracts = [(0.7, 0.1, 0.1, 0.1), (0.4, 0.05, 0.5, 0.05), (0.05, 0.05, 0.45, 0.45)]
    patches = [(word_motif(decode(word)), 0.4) for word in words]
    patches += [(np.tile(bases, (length // 8, 1)), 0.1) for bases in tracts]
    for motif, share in patches:
        rows = np.flatnonzero(rng.random(count) < share)
        plant(rng, codes, motif, rows, rng.integers(length - len(motif) + 1, size=len(rows)))
    return codes


def plant(
    rng: np.random.Generator,
    codes: NDArray[np.uint8],
    motif: Matrix,
    rows: NDArray[np.int64],
    starts: NDArray[np.int64],
) -> None:
    """Write a site of the motif into each row, on either strand."""
    codes[rows[:, None], starts[:, None] + np.arange(len(motif))] = draw_sites(
        rng, motif, len(rows)
    )
