"""Simulated peak sequences with a known truth, for tests, benchmarks and Figure 2."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import BASES, Sequences, decode

SITE_SPAN = 40  # sites lie wholly within this many central bases
_FLAT = 20.0  # a Dirichlet parameter at which a column is all but uniform

Matrix = NDArray[np.float64]


@dataclass(frozen=True, eq=False)
class Simulation:
    """`truth` is 0 for a sequence with no site, and k for one drawn from `motifs[k - 1]`."""

    codes: NDArray[np.uint8]
    truth: NDArray[np.int64]
    motifs: list[Matrix]

    @property
    def sequences(self) -> Sequences:
        count, length = self.codes.shape
        ids = [f"simulated_{number}" for number in range(1, count + 1)]
        return Sequences(ids, self.codes.flatten(), np.arange(count + 1) * length)

    def oracle(self) -> NDArray[np.int64]:
        """The best possible labels for `paper_benchmark`: those that the true motifs give."""
        first = (self.codes.shape[1] - SITE_SPAN) // 2
        centre = self.codes[:, first : first + SITE_SPAN]
        ratios = np.zeros((len(self.motifs), len(centre)))
        for ratio, motif in zip(ratios, self.motifs, strict=True):
            places = SITE_SPAN - len(motif) + 1
            for strand in (centre, 3 - centre[:, ::-1]):
                columns = [4 * row[strand[:, i : i + places]] for i, row in enumerate(motif)]
                ratio += np.prod(columns, axis=0).mean(axis=1)
        return ratios.argmax(axis=0) + 1


def paper_benchmark(count: int, dirichlet: float, number: int, seed: int = 1) -> Simulation:
    """File `number` of the paper's benchmark: 100 bp, each with one of two to five motifs.

    A smaller `dirichlet`, the paper's c, gives sharper motifs. Widths do not depend on it.
    """
    rng = np.random.default_rng([seed, number, count])
    shapes = rng.integers([5, 10], [11, 21], (2 + number % 4, 2))
    motifs = [dirichlet_motif(rng, dirichlet, core, width) for core, width in shapes]
    shares = [1 / len(motifs)] * len(motifs)
    return planted(rng, uniform_noise(rng, count, 100), motifs, shares)


def dirichlet_motif(rng: np.random.Generator, dirichlet: float, core: int, width: int) -> Matrix:
    """A core of Dirichlet columns, between flanks whose parameter rises geometrically to 20."""
    left = (width - core) // 2
    rising = [np.geomspace(dirichlet, _FLAT, n + 1)[1:] for n in (left, width - core - left)]
    parameters = np.concatenate([rising[0][::-1], np.full(core, dirichlet), rising[1]])
    return np.stack([rng.dirichlet(np.full(4, parameter)) for parameter in parameters])


def word_motif(word: str, fidelity: float = 0.9) -> Matrix:
    """Each letter appears with this probability. N stands for any base."""
    matches = np.array([[letter == base for base in BASES] for letter in word])
    motif = np.where(matches, fidelity, (1 - fidelity) / 3)
    return motif / motif.sum(axis=1, keepdims=True)


def uniform_noise(rng: np.random.Generator, count: int, length: int) -> NDArray[np.uint8]:
    return rng.integers(4, size=(count, length), dtype=np.uint8)


def genomic_noise(rng: np.random.Generator, count: int, length: int) -> NDArray[np.uint8]:
    """Each sequence has its own GC content, and CpG is rare unless that is high."""
    gc = rng.normal(0.47, 0.1, count).clip(0.2, 0.8)
    cpg_kept = np.interp(gc, [0.5, 0.75], [0.2, 0.8])
    usual = np.stack([1 - gc, gc, gc, 1 - gc], axis=1)
    after_c = usual.copy()
    after_c[:, 2] *= cpg_kept
    codes = np.zeros((count, length), np.uint8)
    for position in range(length):
        codes[:, position] = _draw(rng, np.where(codes[:, [position - 1]] == 1, after_c, usual))
    return codes


def planted(
    rng: np.random.Generator, noise: NDArray[np.uint8], motifs: list[Matrix], shares: list[float]
) -> Simulation:
    """Give each motif's share of the sequences one site of it, on either strand."""
    codes = noise.copy()
    truth = rng.choice(len(motifs) + 1, len(codes), p=[max(1 - sum(shares), 0), *shares])
    for label, motif in enumerate(motifs, 1):
        rows = np.flatnonzero(truth == label)
        sites = _draw(rng, np.broadcast_to(motif, (len(rows), *motif.shape)))
        flipped = rng.random(len(rows)) < 0.5
        sites[flipped] = 3 - sites[flipped, ::-1]
        starts = rng.integers(SITE_SPAN - len(motif) + 1, size=(len(rows), 1))
        starts += (codes.shape[1] - SITE_SPAN) // 2
        codes[rows[:, None], starts + np.arange(len(motif))] = sites
    return Simulation(codes, truth, motifs)


def _draw(rng: np.random.Generator, weights: NDArray[np.float64]) -> NDArray[np.uint8]:
    """One base for each row of four weights."""
    running = weights.cumsum(axis=-1)
    targets = rng.random(weights.shape[:-1]) * running[..., -1]
    return (running[..., :3] <= targets[..., None]).sum(axis=-1).astype(np.uint8)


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
    sites = _draw(rng, np.broadcast_to(motif, (len(rows), *motif.shape)))
    flipped = rng.random(len(rows)) < 0.5
    sites[flipped] = 3 - sites[flipped, ::-1]
    codes[rows[:, None], starts[:, None] + np.arange(len(motif))] = sites
