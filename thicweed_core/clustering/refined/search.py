"""Grow the mixture in rounds: propose moves, and keep those that pay for themselves."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np
from numpy.random import Generator

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report
from thicweed_core.clustering.refined import costs, seeds
from thicweed_core.clustering.refined.component import Component, Lineage
from thicweed_core.clustering.refined.kinds import classify, tracts
from thicweed_core.clustering.refined.mixture import FEW_ROWS, Class, Mixture, Rows
from thicweed_core.clustering.refined.moves import MEMBERS, Move, Proposer

MOST_ROUNDS = 7
SPARE_PLACES = 2  # motifs kept beyond the maximum while the search goes on
REFITS_PER_ROUND = 8  # of the motifs that have had the fewest
FINAL_REFITS = (1500, 3000)  # members sampled for each
TRACT_ROUND = 2  # by which the main motifs are in, and tracts cannot stand in for them
TRACT_GAIN = 10.0  # nats
VARIANT_DISCOUNT = 0.75
MERGE_SIMILARITY = 0.68
COPY_SIMILARITY = 0.93
EXPLAINED = 20.0  # a sequence this much likelier than background gives rise to no new motif

Task = Callable[[Generator], Any]


class Search:
    def __init__(self, rows: Rows, rng: Generator, workers: Workers) -> None:
        self.peaks, self.rng, self.workers = rows.peaks, rng, workers
        self.places = self.peaks.settings.max_clusters
        self.mixture = Mixture.empty(rows)
        self.guide = self.peaks.summit_density
        self.least_bar = self.bar = costs.LEAST_PROFIT * len(rows)
        self.tried_words: list[str] = []
        self.tried_at: dict[Lineage | tuple[Lineage, Lineage], list[float]] = {}

    def run(self, report: Report) -> Mixture:
        for number in range(1, MOST_ROUNDS + max(self.places - 15, 0) // 4 + 1):
            report(f"round {number}: {len(self.mixture.motifs)} clusters")
            before = {motif.lineage for motif in self.live}
            self._grow(spaced=number % 2 == 0)
            if number == TRACT_ROUND and self.peaks.settings.shifts:
                self._add_tracts()
            least_fitted = sorted(self.live, key=lambda motif: motif.lineage.refits)
            self._refit(least_fitted[:REFITS_PER_ROUND], MEMBERS)
            self._apply(self._scored(self.run_all(self._merges())))
            self._prune(max(self.places, 8) + SPARE_PLACES)
            if {motif.lineage for motif in self.live} <= before and number > 1:
                break
        report("refitting")
        self._refit(self.live, MEMBERS)
        self._prune(self.places)
        for members in FINAL_REFITS:
            self._refit(self.live, members)
        return self.mixture

    @property
    def live(self) -> list[Component]:
        """The motifs, largest first. Repeats stay in the mixture, but no move touches them."""
        motifs = [motif for motif in self.mixture.motifs if motif.lineage.kind == "motif"]
        return sorted(motifs, key=self.mixture.size, reverse=True)

    @property
    def proposer(self) -> Proposer:
        return Proposer(self.mixture, self.guide, self.bar)

    def run_all(self, tasks: Iterable[Task]) -> list[Any]:
        """Each task has random numbers of its own, so the threads do not matter."""
        tasks = list(tasks)
        pairs = zip(tasks, self.rng.spawn(len(tasks)), strict=True)
        return self.workers.map(lambda pair: pair[0](pair[1]), pairs)

    def _grow(self, *, spaced: bool) -> None:
        mixture, proposer = self.mixture, self.proposer
        unexplained = np.flatnonzero((mixture.mixed < EXPLAINED) | (len(mixture.rows) <= FEW_ROWS))
        base = mixture.trial([], unexplained, 1, self.rng)
        splittable = [m for m in self.live if mixture.size(m) > 2.5 * costs.smallest_size(mixture)]
        splits = [
            partial(proposer.split, motif)
            for rank, motif in enumerate(splittable)
            if self._is_untried(motif.lineage, motif, tries=max(3 - rank // 2, 1))
        ]
        shapes = seeds.shapes(self.peaks.width, spaced=spaced or len(base.rows) <= 2 * FEW_ROWS)
        counts = [partial(seeds.enriched_words, base, self.guide, shape) for shape in shapes]
        if self.peaks.settings.shifts:
            found = self.run_all([*splits, *counts])
            words = seeds.pick(list(chain(*found[len(splits) :])), self.tried_words, self.live)
            self.tried_words += [word.text for word in words]
            births = self.run_all(partial(proposer.birth, base, word) for word in words[::-1])
        else:
            found, births = self.run_all(splits), proposer.births_in_place(base, self.rng)
        moves = [move for move in found[: len(splits)] if move]
        scored = self._scored(moves + self._distinct(births, moves))

        # Births were grown apart, and may explain the same sequences.
        for move, classes in list(scored.items()):
            if not move.old:
                (born,) = classes
                grown = base.replaced([], [born._replace(ratios=born.ratios[unexplained])], 6)
                gain = grown.log_likelihood - base.log_likelihood
                if gain - costs.cost(grown, born.motif) > self.bar:
                    base = grown
                else:
                    del scored[move]
        self._apply(scored)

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
        """Many words grow into one motif. Keep its best birth, if that pays any toll it owes."""
        children = [motif for move in splits for motif in move.trial.motifs]
        kept: list[Move] = []
        for move in sorted(births, key=lambda move: -move.profit):
            (motif,) = move.trial.motifs
            sizes = self.mixture.sizes | move.trial.sizes
            tolls = [costs.toll(self.peaks, sizes, motif, other) for other in self.live]
            likeness = partial(self.peaks.similarity, motif)
            is_new = all(likeness(other.trial.motifs[0]) < costs.VARIANTS for other in kept)
            is_new &= all(likeness(child) < COPY_SIMILARITY for child in children)
            if is_new and move.profit - max(tolls, default=0) > self.bar:
                kept.append(move)
        return kept

    def _merges(self) -> list[Task]:
        tasks: list[Task] = []
        for smaller, larger in self._closest_larger().items():
            is_close = self.peaks.similarity(larger, smaller) > MERGE_SIMILARITY
            if is_close and self._is_untried((larger.lineage, smaller.lineage), smaller):
                tasks.append(partial(self.proposer.merge, larger, smaller))
        return tasks

    def _closest_larger(self) -> dict[Component, Component]:
        live = self.live
        return {
            motif: max(live[:rank], key=partial(self.peaks.similarity, motif))
            for rank, motif in enumerate(live)
            if rank
        }

    def _is_untried(
        self, key: Lineage | tuple[Lineage, Lineage], motif: Component, tries: int = 1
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
            motif.lineage.kind = classify(move.trial, motif, rng)
            return self.mixture.rescored(move.old, motif, move.trial[motif].share)

        chosen: list[Move] = []
        for move in sorted(moves, key=lambda move: -move.profit):
            if move.profit > 0 and not any(m in other.old for m in move.old for other in chosen):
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
            motif.lineage.refits += 1
            motif.lineage.kind = classify(self.mixture, motif, rng)
            return self.proposer.refit(motif, members, rng)

        fitted = self.run_all(partial(refit, motif) for motif in motifs)
        self.mixture = self.mixture.replaced(motifs, fitted, 4)
        densities = [self.peaks.summit_density, *(motif.scorer.density for motif in self.live)]
        self.guide = np.average(densities, 0, [50, *map(self.mixture.size, self.live)])

    def _prune(self, most: int) -> None:
        """Drop motifs that do not pay, then the least profitable beyond `most`."""
        live = self.live
        found = self.run_all(partial(self.proposer.profit, motif) for motif in live)
        profits = dict(zip(live, found, strict=True))
        checked = set(live)
        while profits:
            # For a scarce place, a new motif comes before one more variant of a known one.
            kin = self._closest_larger() if len(profits) > most else {}
            ranks = dict(profits)
            for motif in kin.keys() & ranks.keys():
                ranks[motif] *= 1 - VARIANT_DISCOUNT * costs.kinship(self.peaks, motif, kin[motif])
            worst = min(ranks, key=ranks.__getitem__)
            if len(profits) <= most and ranks[worst] > 0:
                break
            if worst in checked:
                self.mixture = self.mixture.replaced([worst], [], 1)
                del profits[worst]
                checked.clear()
            else:
                profits[worst] = self.proposer.profit(worst, self.rng)
                checked.add(worst)
        is_full = len(profits) >= most
        self.bar = max(self.least_bar, 0.8 * min(profits.values()) if is_full else 0.0)
