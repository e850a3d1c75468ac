"""Sweep a group's sequences among its clusters and windows, by sampling or to the best."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import FINEST_SCALE, Packed, allowed_sites, count_sites
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.published.kernels import (
    State,
    greedy_sweep,
    own_scores,
    sampling_sweep,
)
from thicweed_core.model.settings import Settings

SAMPLED_SWEEPS = 6  # in a round
MOST_IN_BATCH = 256
_NOISE = 2**16  # numbers that are drawn once, and read from a random place for each scan
_NOISE_RANGE = (-3, 12)


def part(state: State, label: int) -> Aligned:
    return Aligned(state.rows, state.sites).subset(state.labels == label)


class Sweeper:
    def __init__(self, packed: Packed, settings: Settings) -> None:
        assert settings.window is not None
        self.packed = packed
        self.width, self.pseudocount = settings.window, settings.pseudocount
        self.allowed = allowed_sites(
            packed.longest,
            self.width,
            shifts=settings.shifts,
            both_strands=settings.reverse_complements,
        )
        gumbel = np.random.default_rng(settings.seed).gumbel(size=_NOISE + len(self.allowed))
        steps = FINEST_SCALE * (gumbel.clip(*_NOISE_RANGE) - _NOISE_RANGE[0])
        self.noise = steps.astype(np.int16)

    def start(self, group: Aligned, labels: NDArray[np.int64], clusters: int) -> State:
        parts = (group.subset(labels == label) for label in range(clusters))
        counts = [count_sites(self.packed, each.rows, each.sites, self.width) for each in parts]
        return State(group.rows, labels.copy(), group.sites.copy(), np.stack(counts))

    def sample(self, state: State, sweeps: int, rng: np.random.Generator) -> None:
        size = len(state.rows)
        for _ in range(sweeps):
            order = rng.permutation(size)
            draws = rng.integers(_NOISE, size=(len(state.counts), size))
            sampling_sweep(
                self.packed,
                self.allowed,
                state,
                order,
                _batch(size),
                self.pseudocount,
                self.noise,
                draws,
            )

    def explore(self, state: State, rounds: int, rng: np.random.Generator) -> None:
        """A greedy sweep sharpens a faint pattern, and sampled ones melt it if it is noise."""
        for _ in range(rounds):
            self.improve(state, np.arange(len(state.rows)), rng)
            self.sample(state, SAMPLED_SWEEPS, rng)

    def improve(self, state: State, chosen: NDArray[np.int64], rng: np.random.Generator) -> bool:
        """Move some sequences to their best. Did any change cluster, or, with one, window?"""
        watched = state.labels if len(state.counts) > 1 else state.sites
        before, order = watched.copy(), rng.permutation(chosen)
        greedy_sweep(self.packed, self.allowed, state, order, _batch(len(order)), self.pseudocount)
        return bool((watched != before).any())

    def settle(self, state: State, rng: np.random.Generator) -> None:
        while self.improve(state, np.arange(len(state.rows)), rng):
            pass

    def scores(self, state: State) -> NDArray[np.float64]:
        """The logarithm of Equation 2 for each sequence, among the others of its cluster."""
        return own_scores(self.packed, state, self.pseudocount)


def _batch(size: int) -> int:
    return min(max(size // 8, 1), MOST_IN_BATCH)
