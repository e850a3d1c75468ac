"""New components: grow them from words, in the sequences that no motif explains."""

from dataclasses import dataclass, field
from functools import partial
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.model.refined import costs, seeds
from thicweed_core.model.refined.component import Component
from thicweed_core.model.refined.kinds import classify
from thicweed_core.model.refined.mixture import Class, Mixture, Rows
from thicweed_core.model.refined.moves import Move, Proposer
from thicweed_core.model.refined.tuning import FEW_ROWS, LEAST_RATIO, PATIENCE, PLAIN


@dataclass(frozen=True, eq=False)
class Births:
    controls: Rows | None  # words that they hold too start no motif
    workers: Workers
    vain_words: list[str] = field(default_factory=list)
    words_in_controls: dict[seeds.Shape, NDArray[np.float64]] = field(default_factory=dict)

    def grow(
        self,
        proposer: Proposer,
        known: list[Component],
        children: list[Component],
        seen: list[NDArray[np.float64]],
        *,
        spaced: bool = True,
    ) -> list[Class]:
        """Components that are new beside the `known` ones, and the `children` of splits to come.

        They are grown apart, and may explain the same sequences. The best comes first. No piece
        of the weights that have been `seen` starts one.
        """
        mixture, dna = proposer.mixture, proposer.mixture.rows.dna
        unexplained = np.flatnonzero(
            (mixture.mixed < LEAST_RATIO) | (len(mixture.rows) <= FEW_ROWS)
        )
        base = mixture.trial([], unexplained, 1)
        if dna.settings.shifts:
            shapes = seeds.shapes(dna.width, spaced=spaced or len(base.rows) <= FEW_ROWS)
            found = self.workers.map(partial(self._words, proposer, base), shapes)
            moves = self._from_words(
                proposer, base, sorted(chain(*found), reverse=True), known, seen
            )
        else:
            moves = proposer.births_in_place(base)
        trials = _distinct(moves, proposer, known, children)
        return self.workers.map(partial(self._classified, mixture), trials)

    def _from_words(
        self,
        proposer: Proposer,
        base: Mixture,
        words: list[seeds.Word],
        known: list[Component],
        seen: list[NDArray[np.float64]],
    ) -> list[Move]:
        """Try the words in turn, until enough have led to nothing new.

        Pieces of a `known` motif always look too common, so only two are tried, as its variants.
        """
        of_known, of_born = (
            seeds.end_to_end(m.scorer.weights for m in known),
            seeds.end_to_end(seen),
        )
        patience = PATIENCE * min(max(2 * FEW_ROWS / len(base.rows), 1), 4)
        moves, tried, pieces = list[Move](), list[str](), 0
        for word in words:
            # Among few sequences, a word that chance could give may still lead to a faint motif.
            # Beside a plain one, it mostly grows into that again.
            few = FEW_ROWS * (1 if words[0].evidence > PLAIN else 2)
            if patience <= 0 or (word.evidence < 0 and len(base.rows) > few):
                break
            if seeds.resembles(word, tried, 6) or seeds.resembles(word, self.vain_words, 7):
                continue
            if seeds.is_piece(word, of_born):
                continue
            if seeds.is_piece(word, of_known) and (pieces := pieces + 1) > 2:
                continue
            tried.append(word.text)
            before = len(_distinct(moves, proposer, known, []))
            if (move := proposer.birth(base, word)).gain > proposer.least_gain:
                moves.append(move)
                of_born = np.append(
                    of_born, seeds.end_to_end([move.trial.motifs[0].scorer.weights])
                )
            else:
                self.vain_words.append(word.text)
            patience -= len(_distinct(moves, proposer, known, [])) <= before
        return moves

    def _words(self, proposer: Proposer, base: Mixture, shape: seeds.Shape) -> list[seeds.Word]:
        if self.controls and shape not in self.words_in_controls:
            self.words_in_controls[shape] = seeds.excess_in_controls(self.controls, shape)
        in_controls = self.words_in_controls.get(shape, 1.0)
        return seeds.enriched_words(base, proposer.usual_density, shape, in_controls)

    def _classified(self, mixture: Mixture, trial: Mixture) -> Class:
        (motif,) = trial.motifs
        motif.history.kind = classify(trial, motif)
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
