"""THiCweed as the 2018 paper gives it. docs/published-method.md lists our choices."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.base.sequences import Sequences
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.clustering.groups import Group, join
from thicweed_core.clustering.published.kernels import sweep
from thicweed_core.clustering.settings import Settings
from thicweed_core.kernels.scan import Packed, allowed_sites, count_sites, predictive_weights
from thicweed_core.motifs.alignment import centring_shift

FIRST_SHARE = 0.25
POOREST_SHARE = 0.2
SMALLEST_CLUSTER = 10
MOST_SWEEPS = 20
MOST_PASSES = 16
SETTLED_SHARE = 0.005  # sweeps end once no more than this share of sequences move
RETRY_SHARE = 0.1  # a rejected split is tried again once this share of members has changed

_log_gamma = np.vectorize(math.lgamma, otypes=[float])


def log_likelihood(counts: NDArray[np.float64], pseudocount: float) -> float:
    """The logarithm of Equation 1, over the 1/4 for each base that an N gets too."""
    bases = counts[:, :4].sum(axis=1)
    columns = (
        _log_gamma(counts[:, :4] + pseudocount).sum(axis=1)
        - _log_gamma(bases + 4 * pseudocount)
        + math.lgamma(4 * pseudocount)
        - 4 * math.lgamma(pseudocount)
    )
    return float((columns + bases * math.log(4)).sum())


def least_gain(sizes: tuple[int, int], width: int, threshold: float, pseudocount: float) -> float:
    """L1 + T (L2 - L1), where Ln is the gain of a split that is clean in just n columns."""

    def gain(clean_columns: int) -> float:
        left, right = (np.full((width, 4), size / 4) for size in sizes)
        left[:clean_columns] *= [2, 2, 0, 0]
        right[:clean_columns] *= [0, 0, 2, 2]
        apart = log_likelihood(left, pseudocount) + log_likelihood(right, pseudocount)
        return apart - log_likelihood(left + right, pseudocount)

    return gain(1) + threshold * (gain(2) - gain(1))


@dataclass(frozen=True, eq=False)
class _Partition:
    whole: Group
    labels: NDArray[np.int64]
    counts: NDArray[np.float64]

    def part(self, label: int) -> Group:
        return self.whole.subset(self.labels == label)


class PublishedSearch:
    def __init__(self, sequences: Sequences, packed: Packed, settings: Settings) -> None:
        assert settings.window is not None
        self.sequences, self.packed, self.settings = sequences, packed, settings
        self.width = settings.window
        self.allowed = allowed_sites(
            packed.longest,
            self.width,
            shifts=settings.shifts,
            both_strands=settings.reverse_complements,
        )

    def run(self, rows: NDArray[np.int64], workers: Workers, report: Report) -> list[Group]:
        """Split clusters, pass after pass, until a pass splits none."""
        rng = np.random.default_rng(self.settings.seed)
        open_groups = [Group(rows, self.sequences.lengths[rows] // 2 * 2)]
        closed: list[Group] = []
        for number in range(1, MOST_PASSES + 1):
            report(f"pass {number}: {len(open_groups) + len(closed)} clusters")
            tasks = zip(open_groups, rng.spawn(len(open_groups)), strict=True)
            outcomes = workers.map(lambda task: self._try_split(*task), tasks)
            closed += [parts[0] for parts in outcomes if len(parts) == 1]
            splits = [parts for parts in outcomes if len(parts) == 3]
            open_groups = [half for parts in splits for half in parts[:2]]
            if not splits:
                break
            if len(unclustered := join([parts[2] for parts in splits])):
                open_groups.append(unclustered)
            if number % 2 == 0 and len(open_groups) + len(closed) > 2:
                open_groups, closed = self._reassign_poorest(open_groups, closed, rng)
        return self._dissolve_smallest(open_groups + closed, rng)

    def _try_split(self, group: Group, rng: np.random.Generator) -> list[Group]:
        """Return the two halves and the unclustered rest, or else the one group, realigned."""
        if self.settings.shifts:
            group = group.shifted(centring_shift(self._counts(group)[:, :4]))
        unsplit = self._settle(group, np.zeros(len(group), np.int64), rng)
        group = unsplit.whole
        if len(group) < 2 * SMALLEST_CLUSTER:
            return [group]
        ranks = np.argsort(np.argsort(-self._scores(group), kind="stable"))
        first_labels = (ranks < FIRST_SHARE * len(group)).astype(np.int64)
        trials = [self._settle(group, first_labels, rng)]
        if not self._is_significant(trials[0], unsplit):
            return [group]
        trials += [self._settle(group, rng.permutation(first_labels), rng) for _ in range(2)]
        if self._agreeing_pairs(trials) < 3:
            trials.append(self._settle(group, rng.permutation(first_labels), rng))
        if self._agreeing_pairs(trials) < 3:
            return [group]
        parts = consensus(list(max(combinations(trials, 3), key=lambda three: sum(_rands(three)))))
        return parts if min(map(len, parts[:2])) >= SMALLEST_CLUSTER else [group]

    def _is_significant(self, split: _Partition, unsplit: _Partition) -> bool:
        pseudocount, moved = self.settings.pseudocount, int(split.labels.sum())
        sizes = (len(split.labels) - moved, moved)
        gain = sum(log_likelihood(counts, pseudocount) for counts in split.counts)
        gain -= log_likelihood(unsplit.counts[0], pseudocount)
        return gain >= least_gain(sizes, self.width, self.settings.split_threshold, pseudocount)

    def _agreeing_pairs(self, trials: list[_Partition]) -> int:
        return sum(rand > self.settings.min_rand for rand in _rands(tuple(trials)))

    def _settle(self, group: Group, labels: NDArray, rng: np.random.Generator) -> _Partition:
        """Sweep in random order until the clusters, or a lone cluster's windows, stay put."""
        state = self._partition(group, labels, labels.max() + 1)
        watched = state.labels if len(state.counts) > 1 else state.whole.sites
        for _ in range(MOST_SWEEPS):
            before = watched.copy()
            self._sweep(state, rng.permutation(len(group)))
            if np.mean(watched != before) <= SETTLED_SHARE:
                break
        return state

    def _reassign_poorest(
        self, open_groups: list[Group], closed: list[Group], rng: np.random.Generator
    ) -> tuple[list[Group], list[Group]]:
        groups = open_groups + closed
        sizes = np.array([len(group) for group in groups])
        before = np.repeat(np.arange(len(groups)), sizes)
        state = self._partition(join(groups), before, len(groups))
        scores = np.concatenate([self._scores(group) for group in groups])
        poorest = np.argsort(scores, kind="stable")[: int(POOREST_SHARE * len(scores))]
        self._sweep(state, rng.permutation(poorest))
        moved = before != state.labels
        changes = np.bincount(np.append(before[moved], state.labels[moved]), minlength=len(groups))
        is_open = (np.arange(len(groups)) < len(open_groups)) | (changes > RETRY_SHARE * sizes)
        left = np.unique(state.labels)
        return (
            [state.part(label) for label in left[is_open[left]]],
            [state.part(label) for label in left[~is_open[left]]],
        )

    def _dissolve_smallest(self, groups: list[Group], rng: np.random.Generator) -> list[Group]:
        groups = sorted(groups, key=len, reverse=True)
        kept = max(sum(len(group) >= SMALLEST_CLUSTER for group in groups), 1)
        labels = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        state = self._partition(join(groups), np.where(labels < kept, labels, 0), kept)
        self._sweep(state, rng.permutation(np.flatnonzero(labels >= kept)))
        return [state.part(label) for label in np.unique(state.labels)]

    def _partition(self, group: Group, labels: NDArray, clusters: int) -> _Partition:
        counts = [self._counts(group.subset(labels == label)) for label in range(clusters)]
        return _Partition(Group(group.rows, group.sites.copy()), labels.copy(), np.stack(counts))

    def _sweep(self, state: _Partition, order: NDArray[np.int64]) -> None:
        batch = min(max(len(order) // 8, 1), 256)
        sweep(
            self.packed,
            self.allowed,
            state.whole.rows,
            state.labels,
            state.whole.sites,
            state.counts,
            order,
            batch,
            self.settings.pseudocount,
        )

    def _counts(self, group: Group) -> NDArray[np.float64]:
        return count_sites(self.packed, group.rows, group.sites, self.width)

    def _scores(self, group: Group) -> NDArray[np.float64]:
        weights = predictive_weights(self._counts(group), self.settings.pseudocount)
        return group.scores(self.sequences, weights)


def _rands(trials: tuple[_Partition, ...]) -> list[float]:
    return [adjusted_rand(one.labels, other.labels) for one, other in combinations(trials, 2)]


def consensus(trials: list[_Partition]) -> list[Group]:
    """The two halves that all trials agree on, and the sequences that they do not."""
    first = trials[0]
    steady = np.ones(len(first.labels), bool)
    for trial in trials[1:]:
        same = trial.labels == first.labels
        steady &= same if same.mean() >= 0.5 else ~same
    halves = [first.whole.subset(steady & (first.labels == label)) for label in (0, 1)]
    return [*halves, first.whole.subset(~steady)]
