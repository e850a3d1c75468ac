"""New components: grow them from words, in the sequences that no motif explains."""

from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.model.refined import costs, seeds
from thicweed_core.model.refined.component import Component
from thicweed_core.model.refined.kinds import classify
from thicweed_core.model.refined.mixture import Class, Mixture, Rows
from thicweed_core.model.refined.moves import Move, Proposer
from thicweed_core.model.refined.tasks import Tasks
from thicweed_core.model.refined.tuning import FEW_ROWS, LEAST_RATIO, PLAIN


@dataclass(frozen=True, eq=False)
class Births:
    controls: Rows | None  # words that they hold too start no motif
    tasks: Tasks
    tried_words: list[str] = field(default_factory=list)
    words_in_controls: dict[seeds.Shape, NDArray[np.float64]] = field(default_factory=dict)

    def grow(
        self, proposer: Proposer, known: list[Component], children: list[Component], *, spaced: bool
    ) -> list[Class]:
        """Components that are new beside the `known` ones, and the `children` of splits to come.

        They are grown apart, and may explain the same sequences. The best comes first.
        """
        mixture, dna = proposer.mixture, proposer.mixture.rows.dna
        unexplained = np.flatnonzero(
            (mixture.mixed < LEAST_RATIO) | (len(mixture.rows) <= FEW_ROWS)
        )
        base = mixture.trial([], unexplained, 1, self.tasks.rng)
        if dna.settings.shifts:
            is_small = len(base.rows) <= 2 * FEW_ROWS
            shapes = seeds.shapes(dna.width, spaced=spaced or is_small)
            found = self.tasks.run(partial(self._words, proposer, base, shape) for shape in shapes)
            # Among few sequences, a word that chance could give may still lead to a faint motif.
            offered = [word for word in chain(*found) if word.evidence > 0 or is_small]
            words = seeds.pick(offered, self.tried_words, known)
            moves = self._from_words(proposer, base, words)
        else:
            moves = proposer.births_in_place(base, self.tasks.rng)
        trials = _distinct(moves, proposer, known, children)
        return self.tasks.run(partial(self._classified, mixture, each) for each in trials)

    def _from_words(self, proposer: Proposer, base: Mixture, words: list[seeds.Word]) -> list[Move]:
        """Plain words go one by one, since the next is often a piece of the same motif."""
        moves: list[Move] = []
        while words:
            count = 1 if words[0].evidence > PLAIN else len(words)
            self.tried_words.extend(word.text for word in words[:count])
            moves += self.tasks.run(partial(proposer.birth, base, word) for word in words[:count])
            born = seeds.end_to_end(moves[-1].trial.motifs * (moves[-1].gain > PLAIN))
            words = [word for word in words[count:] if not seeds.is_piece(word, born)]
        return moves

    def _words(
        self, proposer: Proposer, base: Mixture, shape: seeds.Shape, rng: Generator
    ) -> list[seeds.Word]:
        if self.controls and shape not in self.words_in_controls:
            self.words_in_controls[shape] = seeds.excess_in_controls(self.controls, shape)
        in_controls = self.words_in_controls.get(shape, 1.0)
        return seeds.enriched_words(base, proposer.usual_density, shape, in_controls, rng)

    def _classified(self, mixture: Mixture, trial: Mixture, rng: Generator) -> Class:
        (motif,) = trial.motifs
        motif.history.kind = classify(trial, motif, rng)
        return mixture.rows.scored(motif, trial[motif].share)


def _distinct(
    births: list[Move], proposer: Proposer, known: list[Component], children: list[Component]
) -> list[Mixture]:
    """Many words grow into one motif. Keep its best birth, if that pays as a variant too."""
    dna, kept = proposer.mixture.rows.dna, list[Mixture]()
    for move in sorted(births, key=lambda move: -move.gain):
        if move.gain <= proposer.least_gain:
            break
        (motif,), sizes = move.trial.motifs, proposer.mixture.sizes | move.trial.sizes
        owed = max((costs.variant_cost(dna, sizes, motif, other) for other in known), default=0)
        others = children + [trial.motifs[0] for trial in kept]
        is_new = all(costs.kinship(dna, motif, other) < 1 for other in others)
        if is_new and move.gain - owed > proposer.least_gain:
            kept.append(move.trial)
    return kept
