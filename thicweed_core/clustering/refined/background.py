"""What sequences look like without a motif: a Markov chain for each stratum of GC and CpG."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.refined.kernels.markov import compositions, count_3mers
from thicweed_core.kernels.lanes import LANES
from thicweed_core.kernels.scan import Packed

GC_BINS = 20  # so narrow that composition within a bin is no pattern
CPG_EDGES = (0.4, 0.75)  # CpGs observed over those that the GC content would give
CPG_DISPERSION = 1.15  # variance over mean; chance alone gives less than 1
NARROWEST_STRATUM = 0.01  # of GC content: about one base of a sequence
BORROWED_3MERS = 500.0  # pseudocounts that a stratum takes from the others


@dataclass(frozen=True, eq=False)
class Background:
    strata: NDArray[np.int64]  # by row of the packed sequences
    words: NDArray[np.float64]  # (S, 4, 4, 4) probabilities of 3-mers
    smoother: NDArray[np.float64]  # (S, S) how much each stratum learns from each other
    known_pairs: dict[tuple[int, int], tuple[NDArray, NDArray]] = field(default_factory=dict)

    @cached_property
    def steps(self) -> NDArray[np.float64]:
        """(S, 16, 4) probabilities of a base, given the two before it."""
        return (self.words / self.words.sum(axis=3, keepdims=True)).reshape(-1, 16, 4)

    @cached_property
    def moves(self) -> NDArray[np.float64]:
        """(S, 16, 16) probabilities of each 2-mer, given the one that starts a base before it."""
        moves = np.zeros((len(self.steps), 16, 16))
        words = np.arange(64)
        moves[:, words // 4, words % 16] = self.steps.reshape(-1, 64)
        return moves

    @cached_property
    def halves(self) -> dict[int, tuple[NDArray[np.float64], NDArray[np.float64]]]:
        """By k: each k-mer's probability alone, (S, 4^k), and after each 2-mer, (S, 16, 4^k)."""
        strata = len(self.steps)

        def extended(words: NDArray[np.float64]) -> NDArray[np.float64]:
            return (words.reshape(strata, -1, 16, 1) * self.steps[:, None]).reshape(strata, -1)

        alone, following = self.words.reshape(strata, -1), extended(extended(self.steps))
        return {
            3: (alone, following.reshape(strata, 16, -1)),
            4: (extended(alone), extended(following).reshape(strata, 16, -1)),
        }

    def pair_halves(self, half: int, gap: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """The two factors that `kernels.words.expect_pairs` takes."""
        if (half, gap) not in self.known_pairs:
            left, right = self.halves[half]
            self.known_pairs[half, gap] = left, np.linalg.matrix_power(self.moves, gap) @ right
        return self.known_pairs[half, gap]

    @cached_property
    def chains(self) -> NDArray[np.float32]:
        """The layout of `kernels.markov`."""
        columns = np.hstack([self.words.sum(axis=3).reshape(-1, 16), self.steps.reshape(-1, 64)])
        return np.resize(columns, (LANES, 80)).T.astype(np.float32).ravel()


def fit_background(packed: Packed, rows: NDArray[np.int64], *, both_strands: bool) -> Background:
    """Fit to `rows`. Every other row gets the stratum that is nearest to its own composition."""
    gc, cpg, bases = compositions(packed, np.arange(len(packed.offsets) - 1))
    cpg_bins = _cpg_bins(_gc_bins(gc, rows, GC_BINS), gc, cpg, bases, rows)
    bins = _gc_bins(gc, rows, LANES // 3 if cpg_bins.any() else GC_BINS) * 3 + cpg_bins
    used, every = np.unique(bins[rows]), np.arange(bins.max() + 1)[:, None]
    strata = (np.abs(every // 3 - used // 3) + np.abs(every % 3 - used % 3)).argmin(axis=1)[bins]
    found, gc = strata[rows], gc[rows]
    levels, cpg_levels = np.bincount(found, gc) / np.bincount(found), used % 3

    counts = count_3mers(packed, rows, found).reshape(-1, 5, 5, 5)[: len(levels), :4, :4, :4]
    if both_strands:
        counts = (counts + counts[:, ::-1, ::-1, ::-1].transpose(0, 3, 2, 1)) / 2
    words = _shares(counts + BORROWED_3MERS * _pooled_at(levels, counts.sum(axis=0) + 1, gc.mean()))

    bandwidth = 1.5 * max(gc.std(), NARROWEST_STRATUM) * len(rows) ** -0.2
    nearness = np.exp(-0.5 * ((levels[:, None] - levels) / bandwidth) ** 2)
    nearness *= 0.1 ** np.abs(cpg_levels[:, None] - cpg_levels)
    return Background(strata, words, nearness + 10 / len(rows))


def _gc_bins(gc: NDArray[np.float64], rows: NDArray[np.int64], count: int) -> NDArray[np.int64]:
    low, high = np.sort(gc[rows])[[len(rows) // 500, -1 - len(rows) // 500]]
    step = max((high - low) / count, NARROWEST_STRATUM)
    return np.clip((gc - low) / step, 0, count - 1).astype(np.int64)


def _cpg_bins(
    gc_bins: NDArray, gc: NDArray, cpg: NDArray, bases: NDArray, rows: NDArray[np.int64]
) -> NDArray[np.int64]:
    """0 to 2 by CpG depletion, but all 0 unless that varies among sequences of one GC content."""
    possible = bases * (gc / 2) ** 2
    seen, room = (np.bincount(gc_bins[rows], each[rows], GC_BINS) for each in (cpg, possible))
    usual = (seen / np.maximum(room, 1e-9))[gc_bins]
    expected = (possible * usual)[rows]
    if ((cpg[rows] - expected) ** 2).sum() <= CPG_DISPERSION * expected.sum():
        return np.zeros(len(gc), np.int64)
    return np.digitize((cpg + usual) / (possible + 1), CPG_EDGES)


def _pooled_at(levels: NDArray, pooled: NDArray, pooled_level: float) -> NDArray[np.float64]:
    """The 3-mer frequencies of all strata together, reweighted to each GC level."""
    strong, weak = levels / pooled_level, (1 - levels) / (1 - pooled_level)
    factor = np.stack([weak, strong, strong, weak], axis=1)
    return _shares(np.einsum("abc,sa,sb,sc->sabc", pooled, factor, factor, factor))


def _shares(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    return counts / counts.sum(axis=(1, 2, 3), keepdims=True)
