"""What sequences look like without a motif: a Markov chain for each stratum of GC and CpG."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import Packed
from thicweed_core.model.refined.kernels.markov import compositions, count_3mers
from thicweed_core.model.refined.tuning import BORROWED_3MERS, CPG_DISPERSION, CPG_EDGES
from thicweed_core.model.repeats import LONGEST_UNIT


@dataclass(frozen=True, eq=False)
class Background:
    gc_edges: NDArray[np.float64]  # between the bins of GC content
    cpg_edges: NDArray[np.float64]  # between the bins of CpG; none where that does not vary
    cpg_rate: float  # the usual CpGs observed over those that the GC content would give
    stratum_of: NDArray[np.int64]  # (GC bins, CpG bins)
    words: NDArray[np.float64]  # (S, 4, 4, 4) probabilities of 3-mers
    smoother: NDArray[np.float64]  # (S, S) how much each stratum learns from each other

    def strata(self, packed: Packed) -> NDArray[np.int64]:
        """The stratum of each sequence."""
        gc, cpg, possible = compositions(packed, np.arange(len(packed.offsets) - 1))
        cpg_bins = np.digitize((cpg + self.cpg_rate) / (possible + 1), self.cpg_edges)
        return self.stratum_of[np.digitize(gc, self.gc_edges), cpg_bins]

    @cached_property
    def known_pairs(self) -> dict[tuple[int, int], tuple[NDArray, NDArray]]:
        return {}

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
    """Fit to `rows`. A bin that none of them falls in belongs to the nearest stratum."""
    gc, cpg, possible = compositions(packed, rows)
    one_base = 1 / np.median(np.diff(packed.offsets)[rows])  # of GC content
    varies = _cpg_varies(np.digitize(gc, _gc_edges(gc, LANES, one_base)), cpg, possible)
    cpg_edges = np.array(CPG_EDGES if varies else ())
    gc_edges = _gc_edges(gc, LANES // (len(cpg_edges) + 1), one_base)
    cpg_rate, shape = float(cpg.sum() / possible.sum()), (len(gc_edges) + 1, len(cpg_edges) + 1)
    bins = np.digitize(gc, gc_edges), np.digitize((cpg + cpg_rate) / (possible + 1), cpg_edges)
    used = np.array(np.unravel_index(np.unique(np.ravel_multi_index(bins, shape)), shape))
    stratum_of = np.abs(np.indices(shape)[..., None] - used[:, None, None]).sum(axis=0).argmin(-1)
    found = stratum_of[bins]
    levels, cpg_levels = np.bincount(found, gc) / np.bincount(found), used[1]

    words = fit_words(packed, rows, found, both_strands=both_strands)
    bandwidth = 1.5 * max(gc.std(), one_base) * len(rows) ** -0.2
    nearness = np.exp(-0.5 * ((levels[:, None] - levels) / bandwidth) ** 2)
    nearness *= 0.1 ** np.abs(cpg_levels[:, None] - cpg_levels)
    return Background(gc_edges, cpg_edges, cpg_rate, stratum_of, words, nearness + 10 / len(rows))


def fit_words(
    packed: Packed, rows: NDArray[np.int64], strata: NDArray[np.int64], *, both_strands: bool
) -> NDArray[np.float64]:
    """`Background.words` for these rows, which lie in these strata and leave none empty."""
    gc = compositions(packed, rows)[0]
    levels = np.bincount(strata, gc) / np.bincount(strata)
    counts = count_3mers(packed, rows, strata, LONGEST_UNIT).reshape(-1, 5, 5, 5)
    counts = counts[: len(levels), :4, :4, :4]
    if both_strands:
        counts = (counts + counts[:, ::-1, ::-1, ::-1].transpose(0, 3, 2, 1)) / 2
    return _shares(counts + BORROWED_3MERS * _pooled_at(levels, counts.sum(axis=0) + 1, gc.mean()))


def _gc_edges(gc: NDArray[np.float64], bins: int, narrowest: float) -> NDArray[np.float64]:
    low, high = np.sort(gc)[[len(gc) // 500, -1 - len(gc) // 500]]
    return low + max((high - low) / bins, narrowest) * np.arange(1, bins)


def _cpg_varies(bins: NDArray, cpg: NDArray, possible: NDArray) -> bool:
    """Whether sequences in one bin of GC content differ in CpG by more than chance."""
    expected = possible * np.bincount(bins, cpg)[bins] / np.bincount(bins, possible)[bins]
    return bool(((cpg - expected) ** 2).sum() > CPG_DISPERSION * expected.sum())


def _pooled_at(levels: NDArray, pooled: NDArray, pooled_level: float) -> NDArray[np.float64]:
    """The 3-mer frequencies of all strata together, reweighted to each GC level."""
    strong, weak = levels / pooled_level, (1 - levels) / (1 - pooled_level)
    factor = np.stack([weak, strong, strong, weak], axis=1)
    return _shares(np.einsum("abc,sa,sb,sc->sabc", pooled, factor, factor, factor))


def _shares(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    return counts / counts.sum(axis=(1, 2, 3), keepdims=True)
