"""Our implementation of the 2018 paper. docs/published-method.md lists our choices."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import Packed
from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned, join
from thicweed_core.model.published.criteria import (
    agreeing_three,
    consensus,
    least_gain,
    log_likelihood,
)
from thicweed_core.model.published.kernels import State
from thicweed_core.model.published.sweeps import Sweeper, part
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.alignment import centring_shift

FIRST_SHARE = 0.25
POOREST_SHARE = 0.2
SMALLEST_CLUSTER = 10
ALIGNING_ROUNDS, SPLITTING_ROUNDS = 12, 6  # before the greedy sweeps, which alone lock onto noise
RETRY_SHARE = 0.1  # a rejected split is tried again once this share of members has changed
MOST_PASSES = 40


class PublishedSearch:
    def __init__(self, sequences: Sequences, packed: Packed, settings: Settings) -> None:
        self.sequences, self.settings = sequences, settings
        self.sweeper = Sweeper(packed, settings)

    def run(self, rows: NDArray[np.int64], workers: Workers, report: Report) -> list[Aligned]:
        """Split clusters and reassign sequences, pass after pass, until a pass splits none."""
        rng = np.random.default_rng(self.settings.seed)
        open_groups = [Aligned(rows, self.sequences.lengths[rows] // 2 * 2)]
        closed: list[Aligned] = []
        for number in range(1, MOST_PASSES + 1):
            report(f"pass {number}: {len(open_groups) + len(closed)} clusters")
            tasks = zip(open_groups, rng.spawn(len(open_groups)), strict=True)
            outcomes = workers.map(lambda task: self._try_split(*task), tasks)
            closed += [parts[0] for parts in outcomes if len(parts) == 1]
            splits = [parts for parts in outcomes if len(parts) == 3]
            open_groups = [half for parts in splits for half in parts[:2]]
            if splits and len(unclustered := join([parts[2] for parts in splits])):
                open_groups.append(unclustered)
            if (number % 2 == 0 or not splits) and len(open_groups) + len(closed) > 2:
                open_groups, closed = self._reassign(open_groups, closed, rng, fully=not splits)
            if not splits:
                break
        return self._dissolve_smallest(open_groups + closed, rng)

    def _try_split(self, group: Aligned, rng: np.random.Generator) -> list[Aligned]:
        """Return the two halves and the unclustered rest, or else the one group, realigned."""
        unsplit = self._aligned(group, rng)
        group = part(unsplit, 0)
        if len(group) < 2 * SMALLEST_CLUSTER:
            return [group]
        ranks = np.argsort(np.argsort(-self.sweeper.scores(unsplit), kind="stable"))
        first_labels = (ranks < FIRST_SHARE * len(group)).astype(np.int64)
        trials: list[State] = []
        for _ in range(4):
            labels = rng.permutation(first_labels) if trials else first_labels
            trials.append(trial := self.sweeper.start(group, labels, 2))
            self.sweeper.explore(trial, SPLITTING_ROUNDS, rng)
            self.sweeper.settle(trial, rng)
            if len(trials) == 1 and not self._is_significant(trial, unsplit):
                break
            if three := agreeing_three([each.labels for each in trials], self.settings.min_rand):
                sides = consensus([trials[index].labels for index in three])
                parts = [part(trials[three[0]]._replace(labels=sides), side) for side in range(3)]
                return parts if min(map(len, parts[:2])) >= SMALLEST_CLUSTER else [group]
        return [group]

    def _aligned(self, group: Aligned, rng: np.random.Generator) -> State:
        """One cluster's own best windows, so that a split gets no credit for mere alignment."""
        together = np.zeros(len(group), np.int64)
        state = self.sweeper.start(group, together, 1)
        for _ in range(ALIGNING_ROUNDS):
            self.sweeper.explore(state, 1, rng)
            if self.settings.shifts:
                centred = part(state, 0).shifted(centring_shift(state.counts[0, :, :4]))
                state = self.sweeper.start(centred, together, 1)
        self.sweeper.settle(state, rng)
        return state

    def _is_significant(self, split: State, unsplit: State) -> bool:
        pseudocount, sizes = self.settings.pseudocount, np.bincount(split.labels, minlength=2)
        gain = sum(log_likelihood(counts, pseudocount) for counts in split.counts)
        gain -= log_likelihood(unsplit.counts[0], pseudocount)
        width, threshold = self.sweeper.width, self.settings.split_threshold
        return gain >= least_gain(sizes.tolist(), width, threshold, pseudocount)

    def _reassign(
        self,
        open_groups: list[Aligned],
        closed: list[Aligned],
        rng: np.random.Generator,
        *,
        fully: bool,
    ) -> tuple[list[Aligned], list[Aligned]]:
        """Move the poorest sequences once, or until none moves. Changed clusters open again."""
        groups = open_groups + closed
        sizes = np.array([len(group) for group in groups])
        before = np.repeat(np.arange(len(groups)), sizes)
        state = self.sweeper.start(join(groups), before, len(groups))
        while self.sweeper.improve(state, self._poorest(state), rng) and fully:
            pass
        moved = before != state.labels
        changes = np.bincount(np.append(before[moved], state.labels[moved]), minlength=len(groups))
        is_open = (np.arange(len(groups)) < len(open_groups)) | (changes > RETRY_SHARE * sizes)
        left = np.unique(state.labels)
        return (
            [part(state, label) for label in left[is_open[left]]],
            [part(state, label) for label in left[~is_open[left]]],
        )

    def _poorest(self, state: State) -> NDArray[np.int64]:
        ranked = np.argsort(self.sweeper.scores(state), kind="stable")
        return ranked[: int(POOREST_SHARE * len(ranked))]

    def _dissolve_smallest(self, groups: list[Aligned], rng: np.random.Generator) -> list[Aligned]:
        groups = sorted(groups, key=len, reverse=True)
        kept = max(sum(len(group) >= SMALLEST_CLUSTER for group in groups), 1)
        labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        state = self.sweeper.start(join(groups), np.where(labels < kept, labels, 0), kept)
        self.sweeper.improve(state, np.flatnonzero(labels >= kept), rng)
        return [part(state, label) for label in np.unique(state.labels)]
