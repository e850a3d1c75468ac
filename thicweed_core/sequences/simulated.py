"""Simulated peak sequences with a known truth, for Figures 2 and 3."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import Sequences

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


def uniform_noise(rng: np.random.Generator, count: int, length: int) -> NDArray[np.uint8]:
    return rng.integers(4, size=(count, length), dtype=np.uint8)


def planted(
    rng: np.random.Generator, noise: NDArray[np.uint8], motifs: list[Matrix], shares: list[float]
) -> Simulation:
    """Give each motif's share of the sequences one site of it, on either strand."""
    codes = noise.copy()
    truth = rng.choice(len(motifs) + 1, len(codes), p=[max(1 - sum(shares), 0), *shares])
    for label, motif in enumerate(motifs, 1):
        rows = np.flatnonzero(truth == label)
        sites = draw_sites(rng, motif, len(rows))
        starts = rng.integers(SITE_SPAN - len(motif) + 1, size=(len(rows), 1))
        starts += (codes.shape[1] - SITE_SPAN) // 2
        codes[rows[:, None], starts + np.arange(len(motif))] = sites
    return Simulation(codes, truth, motifs)


def draw_sites(rng: np.random.Generator, motif: Matrix, count: int) -> NDArray[np.uint8]:
    """A row for each site, on either strand."""
    sites = draw_bases(rng, np.broadcast_to(motif, (count, *motif.shape)))
    flipped = rng.random(count) < 0.5
    sites[flipped] = 3 - sites[flipped, ::-1]
    return sites


def draw_bases(rng: np.random.Generator, weights: NDArray[np.float64]) -> NDArray[np.uint8]:
    """One base for each row of four weights."""
    running = weights.cumsum(axis=-1)
    targets = rng.random(weights.shape[:-1]) * running[..., -1]
    return (running[..., :3] <= targets[..., None]).sum(axis=-1).astype(np.uint8)
