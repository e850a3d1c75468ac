"""Grow the mixture in rounds: propose moves, and keep those that pay for themselves."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.clustering.refined import costs, seeds
from thicweed_core.clustering.refined.component import COMMON, MOTIF, TRACT, Component, History
from thicweed_core.clustering.refined.contrast import Contrast
from thicweed_core.clustering.refined.kinds import classify, is_composition, tracts
from thicweed_core.clustering.refined.mixture import FEW_ROWS, Class, Mixture, Rows
from thicweed_core.clustering.refined.moves import TRIAL_MEMBERS, Move, Proposer
from thicweed_core.clustering.variants import are_variants

MOST_ROUNDS = 7
SPARE_PLACES = 2  # motifs kept beyond the maximum while the search goes on
REFITS_PER_ROUND = 8  # of the motifs that have had the fewest
FINAL_REFITS = (1500, 3000)  # members sampled for each
TRACT_ROUND = 2  # by which the main motifs are in, and tracts cannot stand in for them
TRACT_GAIN = 10.0  # nats
COMMON_PLACES = 4  # for the patterns that ordinary DNA has too
COPY_SIMILARITY = 0.93
EXPLAINED = 20.0  # a sequence this much likelier than background gives rise to no new motif

Task = Callable[[Generator], Any]


class Search:
    def __init__(self, rows: Rows, contrast: Contrast, rng: Generator, workers: Workers) -> None:
        self.peaks, self.rng, self.workers = rows.peaks, rng, workers
        self.places = self.peaks.settings.max_clusters
        self.mixture = Mixture.empty(rows)
        self.usual_density = self.peaks.summit_density
        self.gain_floor = self.least_gain = costs.LEAST_GAIN * len(rows)
        self.contrast = contrast
        self.words_in_controls: dict[seeds.Shape, NDArray[np.float64]] = {}
        self.tried_words: list[str] = []
        self.tried_at: dict[History | tuple[History, History], list[float]] = {}

    def run(self, report: Report, *, thorough: bool = True) -> None:
        """Unless `thorough`, there is one round with tracts, and no motif is split."""
        last = MOST_ROUNDS + max(self.places - 15, 0) // 4 if thorough else TRACT_ROUND
        for number in range(1 if thorough else last, last + 1):
            report(f"round {number}: {len(self.motifs)} motifs")
            before = {motif.history for motif in self.fitted}
            self._grow(spaced=number % 2 == 0)
            if number == TRACT_ROUND and self.peaks.settings.shifts:
                self._add_tracts()
            least_fitted = sorted(self.fitted, key=lambda motif: motif.history.refits)
            self._refit(least_fitted[:REFITS_PER_ROUND], TRIAL_MEMBERS)
            self._merge()
            self._prune(max(self.places, 8) + SPARE_PLACES)
            if {motif.history for motif in self.fitted} <= before and number > 1:
                break
        report("refitting")
        self._refit(self.fitted, TRIAL_MEMBERS)
        self.tried_at.clear()
        self._merge()
        self._prune(self.places)
        for members in FINAL_REFITS[: 1 + thorough]:
            self._refit(self.motifs, members)
        self._contrast()

    @property
    def fitted(self) -> list[Component]:
        """The components that moves work on, largest first. Repeats and tracts stay as they are."""
        fitted = [motif for motif in self.mixture.motifs if motif.history.kind in (MOTIF, COMMON)]
        return sorted(fitted, key=self.mixture.size, reverse=True)

    @property
    def motifs(self) -> list[Component]:
        return [motif for motif in self.fitted if motif.history.kind == MOTIF]

    @property
    def repeats(self) -> list[Component]:
        repeats = [m for m in self.mixture.motifs if m.history.kind not in (MOTIF, COMMON, TRACT)]
        return sorted(repeats, key=self.mixture.size, reverse=True)

    @property
    def proposer(self) -> Proposer:
        return Proposer(self.mixture, self.usual_density, self.least_gain)

    def run_all(self, tasks: Iterable[Task]) -> list[Any]:
        """Each task has random numbers of its own, so the threads do not matter."""
        tasks = list(tasks)
        pairs = zip(tasks, self.rng.spawn(len(tasks)), strict=True)
        return self.workers.map(lambda pair: pair[0](pair[1]), pairs)

    def _grow(self, *, spaced: bool) -> None:
        mixture, proposer = self.mixture, self.proposer
        unexplained = np.flatnonzero((mixture.mixed < EXPLAINED) | (len(mixture.rows) <= FEW_ROWS))
        base = mixture.trial([], unexplained, 1, self.rng)
        splittable = [
            m for m in self.fitted if mixture.size(m) > 2.5 * costs.smallest_size(mixture)
        ]
        splits = [
            partial(proposer.split, motif)
            for rank, motif in enumerate(splittable)
            if self._is_untried(motif.history, motif, tries=max(3 - rank // 2, 1))
        ]
        shapes = seeds.shapes(self.peaks.width, spaced=spaced or len(base.rows) <= 2 * FEW_ROWS)
        counts = [partial(self._words, base, shape) for shape in shapes]
        if self.peaks.settings.shifts:
            found = self.run_all([*splits, *counts])
            words = seeds.pick(list(chain(*found[len(splits) :])), self.tried_words, self.fitted)
            self.tried_words += [word.text for word in words]
            births = self.run_all(partial(proposer.birth, base, word) for word in words[::-1])
        else:
            found, births = self.run_all(splits), proposer.births_in_place(base, self.rng)
        moves = [move for move in found[: len(splits)] if move]
        scored = self._scored(moves + self._distinct(births, moves))

        # Births were grown apart, and may explain the same sequences. Motifs get the first turn.
        born = {move: classes[0] for move, classes in scored.items() if not move.old}
        self.run_all(partial(self._judge_birth, move.trial) for move in born)
        for move, new in sorted(
            born.items(), key=lambda item: item[1].motif.history.kind == COMMON
        ):
            grown = base.replaced([], [new._replace(ratios=new.ratios[unexplained])], 6)
            gain = grown.log_likelihood - base.log_likelihood - costs.cost(grown, new.motif)
            if gain > self.least_gain:
                base = grown
            else:
                del scored[move]
        self._apply(scored)

    def _judge_birth(self, trial: Mixture, rng: Generator) -> None:
        (motif,) = trial.motifs
        if motif.history.kind == MOTIF:
            motif.history.is_composition = is_composition(trial, motif, rng)
            if (
                motif.history.is_composition
                or not self.contrast.verdicts(trial, [motif], Workers(1))[0]
            ):
                motif.history.kind = COMMON

    def _words(self, base: Mixture, shape: seeds.Shape, rng: Generator) -> list[seeds.Word]:
        if self.contrast.controls and shape not in self.words_in_controls:
            self.words_in_controls[shape] = seeds.excess_in_controls(self.contrast.controls, shape)
        in_controls = self.words_in_controls.get(shape, 1.0)
        return seeds.enriched_words(base, self.usual_density, shape, in_controls, rng)

    def _add_tracts(self) -> None:
        """Without tracts, faint motifs fit them, and take in the peaks that have no motif."""
        share = np.full_like(self.mixture.shares[0], 0.03)
        offered = self.workers.map(
            partial(self.mixture.rows.scored, share=share), tracts(self.peaks)
        )
        richer = self.mixture.replaced([], offered, 12)
        if richer.log_likelihood - self.mixture.replaced([], [], 12).log_likelihood > TRACT_GAIN:
            self.mixture = richer

    def _distinct(self, births: list[Move], splits: list[Move]) -> list[Move]:
        """Many words grow into one motif. Keep its best birth, if that pays as a variant too."""
        children = [motif for move in splits for motif in move.trial.motifs]
        kept: list[Move] = []
        for move in sorted(births, key=lambda move: -move.gain):
            (motif,) = move.trial.motifs
            sizes = self.mixture.sizes | move.trial.sizes
            variant_costs = [
                costs.variant_cost(self.peaks, sizes, motif, other) for other in self.fitted
            ]
            likeness = partial(self.peaks.similarity, motif)
            is_new = all(likeness(other.trial.motifs[0]) < costs.VARIANTS for other in kept)
            is_new &= all(likeness(child) < COPY_SIMILARITY for child in children)
            if is_new and move.gain - max(variant_costs, default=0) > self.least_gain:
                kept.append(move)
        return kept

    def _merge(self) -> None:
        tasks: list[Task] = []
        for smaller, larger in self._closest_larger().items():
            is_close = costs.kinship(self.peaks, larger, smaller) > 0
            if is_close and self._is_untried((larger.history, smaller.history), smaller):
                tasks.append(partial(self.proposer.merge, larger, smaller))
        self._apply(self._scored(self.run_all(tasks)))

    def _closest_larger(self) -> dict[Component, Component]:
        fitted = self.fitted
        return {
            motif: max(fitted[:rank], key=partial(self.peaks.similarity, motif))
            for rank, motif in enumerate(fitted)
            if rank
        }

    def _is_untried(
        self, key: History | tuple[History, History], motif: Component, tries: int = 1
    ) -> bool:
        """After so many tries, a move waits until the motif's size has changed by much."""
        size = self.mixture.size(motif)
        earlier = self.tried_at.setdefault(key, [])
        if sum(0.6 * size < then < size / 0.6 for then in earlier) >= tries:
            return False
        earlier.append(size)
        return True

    def _scored(self, moves: list[Move]) -> dict[Move, list[Class]]:
        """The profitable moves, best first and no two of one motif, with their new classes."""

        def score(move: Move, motif: Component, rng: Generator) -> Class:
            motif.history.kind = classify(move.trial, motif, rng)
            return self.mixture.rescored(move.old, motif, move.trial[motif].share)

        chosen: list[Move] = []
        for move in sorted(moves, key=lambda move: -move.gain):
            if move.gain > 0 and not any(m in other.old for m in move.old for other in chosen):
                chosen.append(move)
        tasks = [partial(score, move, motif) for move in chosen for motif in move.trial.motifs]
        classes = iter(self.run_all(tasks))
        return {move: [next(classes) for _ in move.trial.motifs] for move in chosen}

    def _apply(self, scored: dict[Move, list[Class]]) -> None:
        if scored:
            old = [motif for move in scored for motif in move.old]
            self.mixture = self.mixture.replaced(old, list(chain(*scored.values())), 3)

    def _refit(self, motifs: list[Component], members: int) -> None:
        def refit(motif: Component, rng: Generator) -> Class:
            motif.history.refits += 1
            if (kind := classify(self.mixture, motif, rng)) != MOTIF:
                motif.history.kind = kind
            motif.history.is_composition = is_composition(self.mixture, motif, rng)
            return self.proposer.refit(motif, members, rng)

        fitted = self.run_all(partial(refit, motif) for motif in motifs)
        self.mixture = self.mixture.replaced(motifs, fitted, 4)
        densities = [self.peaks.summit_density, *(motif.scorer.density for motif in self.motifs)]
        self.usual_density = np.average(densities, 0, [50, *map(self.mixture.size, self.motifs)])

    def _contrast(self) -> None:
        """Sort the fitted components into motifs and common patterns. Either may change again."""
        for motif in (fitted := self.fitted):
            motif.history.kind = COMMON
        fitted = [motif for motif in fitted if not motif.history.is_composition]
        verdicts = self.contrast.verdicts(self.mixture, fitted, self.workers)
        for motif, verdict in zip(fitted, verdicts, strict=True):
            motif.history.kind = MOTIF if verdict else COMMON

    def _prune(self, places: int) -> None:
        """Drop components that do not pay, and then those for which there is no place."""
        fitted = self.fitted
        found = self.run_all(partial(self.proposer.gain, motif) for motif in fitted)
        gains = dict(zip(fitted, found, strict=True))
        checked = set(fitted)
        while gains and gains[worst := min(gains, key=gains.__getitem__)] <= 0:
            if worst in checked:
                self.mixture = self.mixture.replaced([worst], [], 1)
                del gains[worst]
                checked.clear()
            else:  # it may pay, now that a copy of it has gone
                gains[worst] = self.proposer.gain(worst, self.rng)
                checked.add(worst)
        self._contrast()
        ranked = sorted(gains, key=gains.__getitem__, reverse=True)
        common = [motif for motif in ranked if motif.history.kind == COMMON]
        motifs = [motif for motif in ranked if motif.history.kind == MOTIF]
        if len(motifs) > places:  # a different motif comes before any variant
            variants = self.variants()
            motifs.sort(key=variants.__contains__)
        if unplaced := common[COMMON_PLACES:] + motifs[places:]:
            self.mixture = self.mixture.replaced(unplaced, [], 3)
        weakest = min(map(gains.__getitem__, motifs[:places])) if len(motifs) >= places else 0
        self.least_gain = max(self.gain_floor, 0.8 * weakest)

    def variants(self) -> set[Component]:
        """The motifs that are variants of a larger one."""
        motifs, settings = self.motifs, self.peaks.settings
        return {
            motif
            for rank, motif in enumerate(motifs)
            if any(are_variants(other.profile, motif.profile, settings) for other in motifs[:rank])
        }
