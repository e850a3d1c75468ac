"""Grow the mixture in rounds: propose moves, and keep those that pay for themselves."""

from copy import copy
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.progress import Report
from thicweed_core.model.refined import costs
from thicweed_core.model.refined.births import Births
from thicweed_core.model.refined.component import Component, History
from thicweed_core.model.refined.kinds import classify, tracts
from thicweed_core.model.refined.mixture import Class, Mixture, Rows
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.moves import Move, Proposer
from thicweed_core.model.refined.tuning import (
    FEWEST_MEMBERS,
    LEAST_GAIN,
    MOST_ROUNDS,
    MOTIF_COST,
    STEPS,
    TRIAL_MEMBERS,
    USUAL_DENSITY_SITES,
    YOUNG,
)
from thicweed_core.model.repeats import FIXED, MOTIF
from thicweed_core.model.settings import Settings
from thicweed_core.model.variants import UNRELATED, group_leaders


class Search:
    def __init__(self, rows: Rows, births: Births) -> None:
        self.dna, self.workers = rows.dna, births.workers
        # Some patterns will fail their test, and any that max_clusters leaves out must be known.
        self.places = self.dna.settings.max_clusters + Settings.max_clusters
        self.mixture, self.births = Mixture.empty(rows), births
        self.usual_density = self.dna.summit_density
        self.least_gain = LEAST_GAIN * len(rows)
        self.tried_at: dict[History | tuple[History, History], list[float]] = {}

    def apart(self, seen: list[Pattern]) -> list["Search"]:
        """Instead of `run`: a search for each motif that can be born, with no other to crowd it."""
        searches, signs = [], list[NDArray[np.float64]]()
        for born in self.births.grow(self.proposer, [], [], [each.weights for each in seen]):
            # One that a better one's sites may explain waits until those have been erased.
            sign = np.log1p(born.ratios)
            if any(np.corrcoef(sign, other)[0, 1] > UNRELATED for other in signs):
                continue
            signs.append(sign)
            searches.append(each := copy(self))
            each.mixture = self.mixture.replaced([], [born], STEPS)
            for times in (1, 2):
                each._refit(each.motifs, times * TRIAL_MEMBERS)
            each._prune()
        return searches

    def run(self, report: Report) -> None:
        rounds = MOST_ROUNDS * max(self.places // (2 * Settings.max_clusters), 1)
        is_alone = not (self.dna.settings.partners and self.dna.settings.shifts)
        for number in range(1, rounds + 1):
            report(f"round {number}: {len(self.motifs)} motifs")
            before, splits = {motif.history for motif in self.motifs}, self._splits()
            # Later motifs stand out better in a further search, where none can crowd them out.
            bears, spaced = number <= 2 or is_alone, is_alone and number > 1
            self._apply(splits, self._born(splits, spaced=spaced) if bears else [])
            # By the second round the main motifs are in, and tracts cannot stand in for them.
            if number == 2 and self.dna.settings.shifts:
                self._add_fixed(tracts(self.dna))
            self._refit([m for m in self.motifs if m.history.refits < YOUNG], TRIAL_MEMBERS)
            self._merge()
            self._prune()
            if {motif.history for motif in self.motifs} <= before and number > 1:
                break
        report("refitting")
        self._refit(self.motifs, TRIAL_MEMBERS)
        self.tried_at.clear()
        self._merge()
        self._prune()
        self._refit(self.motifs, 4 * TRIAL_MEMBERS)

    @property
    def motifs(self) -> list[Component]:
        """The components that moves work on, largest first. Repeats and tracts stay as they are."""
        motifs = [motif for motif in self.mixture.motifs if motif.history.kind == MOTIF]
        return sorted(motifs, key=self.mixture.size, reverse=True)

    @property
    def repeats(self) -> list[Component]:
        repeats = [m for m in self.mixture.motifs if m.history.kind not in (MOTIF, FIXED)]
        return sorted(repeats, key=self.mixture.size, reverse=True)

    @property
    def proposer(self) -> Proposer:
        return Proposer(self.mixture, self.usual_density, self.least_gain)

    def _splits(self) -> list[Move]:
        parents = [
            motif
            for rank, motif in enumerate(self.motifs)
            if self.mixture.size(motif) > 2 * FEWEST_MEMBERS
            and self._is_untried(motif.history, motif, tries=max(3 - rank, 1))
        ]
        return [move for move in self.workers.map(self.proposer.split, parents) if move]

    def _born(self, splits: list[Move], *, spaced: bool) -> list[Class]:
        """The new motifs that pay beside the better ones."""
        children = [motif for move in splits for motif in move.trial.motifs]
        trial, kept = self.mixture.trial([], np.arange(len(self.mixture.rows)), 1), list[Class]()
        for born in self.births.grow(self.proposer, self.motifs, children, [], spaced=spaced):
            grown = trial.replaced([], [born], STEPS)
            gain = grown.log_likelihood - trial.log_likelihood - costs.cost(grown, born.motif)
            if gain > self.least_gain:
                trial, kept = grown, [*kept, born]
        return kept

    def _add_fixed(self, components: list[Component]) -> None:
        """Without such background, faint motifs fit it, and take in peaks that have no motif."""
        mixture = self.mixture
        for component in components:
            component.history.kind = FIXED
        score = partial(mixture.rows.scored, share=np.full_like(mixture.totals, 0.03))
        richer = mixture.replaced([], self.workers.map(score, components), STEPS)
        if richer.log_likelihood - mixture.replaced([], [], STEPS).log_likelihood > 2 * MOTIF_COST:
            self.mixture = richer

    def _merge(self) -> None:
        fitted, merges = self.motifs, []
        for rank, smaller in enumerate(fitted[1:], 1):
            larger = max(fitted[:rank], key=partial(self.dna.similarity, smaller))
            is_close = costs.kinship(self.dna, larger, smaller) > 0
            if is_close and self._is_untried((larger.history, smaller.history), smaller):
                merges.append((larger, smaller))
        self._apply(self.workers.map(lambda pair: self.proposer.merge(*pair), merges), [])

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

        def score(made: tuple[Move, Component]) -> Class:
            move, motif = made
            motif.history.kind = classify(move.trial, motif)
            return self.mixture.rescored(move.old, motif, move.trial[motif].share)

        chosen: list[Move] = []
        for move in sorted(moves, key=lambda move: -move.gain):
            if move.gain > 0 and not any(m in other.old for m in move.old for other in chosen):
                chosen.append(move)
        made = [(move, motif) for move in chosen for motif in move.trial.motifs]
        if new := self.workers.map(score, made) + born:
            self.mixture = self.mixture.replaced([m for move in chosen for m in move.old], new, 3)

    def _refit(self, motifs: list[Component], members: int) -> None:
        def refit(motif: Component) -> Class:
            motif.history.refits += 1
            motif.history.kind = classify(self.mixture, motif)
            return self.proposer.refit(motif, members)

        fitted = self.workers.map(refit, motifs)
        self.mixture = self.mixture.replaced(motifs, fitted, 4)
        densities = [self.dna.summit_density, *(motif.scorer.density for motif in self.motifs)]
        self.usual_density = np.average(
            densities, 0, [USUAL_DENSITY_SITES, *map(self.mixture.size, self.motifs)]
        )

    def _prune(self) -> None:
        """Drop components that do not pay, and then those for which there is no place."""
        fitted = self.motifs
        found = self.workers.map(self.proposer.gain, fitted)
        gains = dict(zip(fitted, found, strict=True))
        checked = set(fitted)
        while gains and gains[worst := min(gains, key=gains.__getitem__)] <= 0:
            if worst in checked:
                self.mixture = self.mixture.replaced([worst], [], 1)
                del gains[worst]
                checked.clear()
            else:  # it may pay, now that a copy of it has gone
                gains[worst] = self.proposer.gain(worst)
                checked.add(worst)
        if len(gains) > self.places:
            variants = self.variants()  # a different motif comes before any variant
            ranked = sorted(gains, key=lambda motif: (motif in variants, -gains[motif]))
            self.mixture = self.mixture.replaced(ranked[self.places :], [], 3)

    def variants(self) -> set[Component]:
        """The motifs that are variants of a larger one."""
        leaders = group_leaders([motif.profile for motif in self.motifs], self.dna.settings)
        return {motif for rank, motif in enumerate(self.motifs) if leaders[rank] != rank}
