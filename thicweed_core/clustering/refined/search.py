"""Grow the mixture in rounds: propose moves, and keep those that pay for themselves."""

from functools import partial

import numpy as np
from numpy.random import Generator

from thicweed_core.base.progress import Report
from thicweed_core.clustering.refined import costs
from thicweed_core.clustering.refined.births import Births
from thicweed_core.clustering.refined.component import COMMON, MOTIF, TRACT, Component, History
from thicweed_core.clustering.refined.contrast import Contrast
from thicweed_core.clustering.refined.kernels.positions import USUAL_DENSITY_SITES
from thicweed_core.clustering.refined.kinds import classify, is_composition, tracts
from thicweed_core.clustering.refined.mixture import STEPS, Class, Mixture, Rows
from thicweed_core.clustering.refined.moves import TRIAL_MEMBERS, Move, Proposer
from thicweed_core.clustering.refined.tasks import Tasks
from thicweed_core.clustering.variants import are_variants

MOST_ROUNDS = 7  # for 15 places; each round adds a few motifs, and most searches end sooner
SPARE_PLACES = 4  # for motifs while the search goes on, and as many for common patterns
YOUNG = 3  # refits, after which a motif changes little until the last ones
TRACT_ROUND = 2  # by which the main motifs are in, and tracts cannot stand in for them


class Search:
    def __init__(self, rows: Rows, contrast: Contrast, tasks: Tasks) -> None:
        self.peaks, self.contrast, self.tasks = rows.peaks, contrast, tasks
        self.places = self.peaks.settings.max_clusters
        self.mixture, self.births = Mixture.empty(rows), Births(contrast, tasks)
        self.usual_density = self.peaks.summit_density
        self.gain_floor = self.least_gain = costs.LEAST_GAIN * len(rows)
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
            self._refit([m for m in self.fitted if m.history.refits < YOUNG], TRIAL_MEMBERS)
            self._merge()
            self._prune(self.places + SPARE_PLACES)
            if {motif.history for motif in self.fitted} <= before and number > 1:
                break
        report("refitting")
        self._refit(self.fitted, TRIAL_MEMBERS)
        self.tried_at.clear()
        self._merge()
        self._prune(self.places)
        for times in (2, 4)[: 1 + thorough]:
            self._refit(self.motifs, times * TRIAL_MEMBERS)
        self.contrast.sort(self.mixture, self.fitted, self.tasks.workers)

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

    def _grow(self, *, spaced: bool) -> None:
        proposer, smallest = self.proposer, costs.smallest_size(self.mixture)
        splits = self.tasks.run(
            partial(proposer.split, motif)
            for rank, motif in enumerate(self.fitted)
            if self.mixture.size(motif) > 2 * smallest
            and not motif.history.is_composition
            and self._is_untried(motif.history, motif, tries=max(3 - rank, 1))
        )
        children = [motif for move in splits if move for motif in move.trial.motifs]
        born = self.births.grow(proposer, self.fitted, children, spaced=spaced)
        self._apply([move for move in splits if move], born)

    def _add_tracts(self) -> None:
        """Without tracts, faint motifs fit them, and take in the peaks that have no motif."""
        mixture = self.mixture
        score = partial(mixture.rows.scored, share=np.full_like(mixture.totals, 0.03))
        richer = mixture.replaced([], self.tasks.workers.map(score, tracts(self.peaks)), STEPS)
        gain = richer.log_likelihood - mixture.replaced([], [], STEPS).log_likelihood
        if gain > 2 * costs.MOTIF_COST:
            self.mixture = richer

    def _merge(self) -> None:
        fitted, merges = self.fitted, []
        for rank, smaller in enumerate(fitted[1:], 1):
            larger = max(fitted[:rank], key=partial(self.peaks.similarity, smaller))
            is_close = costs.kinship(self.peaks, larger, smaller) > 0
            if is_close and self._is_untried((larger.history, smaller.history), smaller):
                merges.append(partial(self.proposer.merge, larger, smaller))
        self._apply(self.tasks.run(merges), [])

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

    def _apply(self, moves: list[Move], born: list[Class]) -> None:
        """Make the moves that pay, best first and no two of one motif."""

        def score(move: Move, motif: Component, rng: Generator) -> Class:
            motif.history.kind = classify(move.trial, motif, rng)
            return self.mixture.rescored(move.old, motif, move.trial[motif].share)

        chosen: list[Move] = []
        for move in sorted(moves, key=lambda move: -move.gain):
            if move.gain > 0 and not any(m in other.old for m in move.old for other in chosen):
                chosen.append(move)
        tasks = [partial(score, move, motif) for move in chosen for motif in move.trial.motifs]
        if new := self.tasks.run(tasks) + born:
            self.mixture = self.mixture.replaced([m for move in chosen for m in move.old], new, 3)

    def _refit(self, motifs: list[Component], members: int) -> None:
        def refit(motif: Component, rng: Generator) -> Class:
            motif.history.refits += 1
            if (kind := classify(self.mixture, motif, rng)) != MOTIF:
                motif.history.kind = kind
            motif.history.is_composition = is_composition(self.mixture, motif, rng)
            return self.proposer.refit(motif, members, rng)

        fitted = self.tasks.run(partial(refit, motif) for motif in motifs)
        self.mixture = self.mixture.replaced(motifs, fitted, 4)
        densities = [self.peaks.summit_density, *(motif.scorer.density for motif in self.motifs)]
        self.usual_density = np.average(
            densities, 0, [USUAL_DENSITY_SITES, *map(self.mixture.size, self.motifs)]
        )

    def _prune(self, places: int) -> None:
        """Drop components that do not pay, and then those for which there is no place."""
        fitted = self.fitted
        found = self.tasks.run(partial(self.proposer.gain, motif) for motif in fitted)
        gains = dict(zip(fitted, found, strict=True))
        checked = set(fitted)
        while gains and gains[worst := min(gains, key=gains.__getitem__)] <= 0:
            if worst in checked:
                self.mixture = self.mixture.replaced([worst], [], 1)
                del gains[worst]
                checked.clear()
            else:  # it may pay, now that a copy of it has gone
                gains[worst] = self.proposer.gain(worst, self.tasks.rng)
                checked.add(worst)
        self.contrast.sort(self.mixture, self.fitted, self.tasks.workers)
        ranked = sorted(gains, key=gains.__getitem__, reverse=True)
        common = [motif for motif in ranked if motif.history.kind == COMMON]
        motifs = [motif for motif in ranked if motif.history.kind == MOTIF]
        variants = self.variants() if len(motifs) >= places else set()
        motifs.sort(key=variants.__contains__)  # a different motif comes before any variant
        if unplaced := common[SPARE_PLACES:] + motifs[places:]:
            self.mixture = self.mixture.replaced(unplaced, [], 3)
        is_full = len(motifs) - len(variants) >= places
        self.least_gain = max(self.gain_floor, gains[motifs[places - 1]] if is_full else 0)

    def variants(self) -> set[Component]:
        """The motifs that are variants of a larger one."""
        motifs, settings = self.motifs, self.peaks.settings
        return {
            motif
            for rank, motif in enumerate(motifs)
            if any(are_variants(other.profile, motif.profile, settings) for other in motifs[:rank])
        }
