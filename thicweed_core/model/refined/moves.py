"""Changes to a mixture: the birth, split, merge, refit and death of motifs.

Each is worked out on a trial, and touches nothing shared, so that many can run at once.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import cut_windows
from thicweed_core.model.refined.component import Component, History
from thicweed_core.model.refined.costs import net_likelihood, variant_cost
from thicweed_core.model.refined.kernels.posterior import Draws
from thicweed_core.model.refined.mixture import Class, Mixture
from thicweed_core.model.refined.seeds import Word
from thicweed_core.model.refined.splits import telling_subsets
from thicweed_core.model.refined.tuning import (
    FEW_ROWS,
    PLAIN,
    STAGES,
    STEPS,
    TRIAL_MEMBERS,
    WAIVED,
)


@dataclass(frozen=True, eq=False)
class Move:
    """Put the motifs of `trial` in place of `old`."""

    old: list[Component]
    trial: Mixture
    gain: float


@dataclass(frozen=True, eq=False)
class Proposer:
    mixture: Mixture
    usual_density: NDArray[np.float64]  # where motifs lie in general
    least_gain: float = 0.0  # the gain below which a proposal is not worth finishing

    def birth(self, base: Mixture, word: Word) -> Move:
        """Grow a motif from a word. `base` is a trial on the unexplained sequences."""
        if word.evidence > PLAIN and len(base.rows) > FEW_ROWS:
            rate = max(PLAIN / word.evidence, FEW_ROWS / len(base.rows))
            base = base.trial([], np.arange(len(base.rows)), rate)
        dna = base.rows.dna
        motif = dna.seed(word.weights(dna.width), self.usual_density)
        share = np.full_like(base.shares[0], min(max(2 * word.share, 0.01), 0.4))
        trial = base.replaced([], [base.rows.scored(motif, share)], 2)
        # Among few sequences a faint motif forms slowly, and more iterations cost little.
        if len(base.rows) * base.rows.weight <= 2 * FEW_ROWS and word.evidence < PLAIN / 6:
            sample = trial.around(trial.motifs, TRIAL_MEMBERS // 2)
            sample = sample.improved(STAGES[1] - 1, self.usual_density, 0)
            trial = trial.with_motifs(sample.refitted(self.usual_density), trial.shares, 0)
        return self._develop(base, trial)

    def births_in_place(self, base: Mixture) -> list[Move]:
        """Without shifts, motifs start from all unexplained windows, or those with some word."""
        dna = base.rows.dna
        blank = dna.seed(np.zeros((dna.width, 4)), self.usual_density)
        trial = base.replaced([], [base.rows.scored(blank, base.shares[0] / 2)], 0)
        draws = trial.draw(blank)
        subsets = [np.ones(len(draws.rows), bool), *self._telling_subsets(draws)]
        starts = [self._child(trial, blank, draws, subset) for subset in subsets]
        return [self._develop(base, base.replaced([], [s], 2)) for s in starts]

    def split(self, motif: Component) -> Move | None:
        """The best of a few ways to split the motif, if any pays."""
        base = self._variant_trial([motif])
        (parent,) = base.motifs
        draws = base.draw(parent)
        best = Move([], base, self.least_gain)
        for subset in self._telling_subsets(draws)[:2]:
            children = [self._child(base, parent, draws, half) for half in (subset, ~subset)]
            move = self._develop(base, base.replaced([parent], children, 2))
            best = max(best, move, key=lambda each: each.gain)
        return Move([motif], best.trial, best.gain) if best.old else None

    def merge(self, larger: Component, smaller: Component) -> Move:
        base = self._variant_trial([larger, smaller])
        joined = base[base.motifs[0]]._replace(share=base.shares[-2:].sum(axis=0))
        trial = base.replaced(base.motifs, [joined], 2).improved(3, self.usual_density)
        waived = WAIVED * variant_cost(base.rows.dna, base.sizes, *base.motifs)
        return Move([larger, smaller], trial, net_likelihood(trial) - net_likelihood(base) - waived)

    def refit(self, motif: Component, members: int) -> Class:
        """A larger sample is also fitted for longer, to come as near as it can tell."""
        trial = self.mixture.around([motif], members)
        posterior = trial.posterior(motif)
        doubt = 1 - (posterior**2).sum() / (posterior.sum() + 1e-9)  # the more, the slower EM goes
        trial = trial.improved(
            1 + int(doubt**2 * STEPS * members / TRIAL_MEMBERS), self.usual_density
        )
        (fitted,) = trial.refitted(self.usual_density)
        return self.mixture.rescored([motif], fitted, trial.shares[-1])

    def gain(self, motif: Component) -> float:
        """What the mixture would lose by this motif's death."""
        trial = self.mixture.around([motif], TRIAL_MEMBERS)
        return net_likelihood(trial) - trial.replaced([motif], [], STEPS).log_likelihood

    def _variant_trial(self, motifs: list[Component]) -> Mixture:
        """Splits and merges weigh the same choice, so they must see samples of one size."""
        trial = self.mixture.around(motifs, 2 * TRIAL_MEMBERS)
        return trial.improved(1, self.usual_density)

    def _develop(self, base: Mixture, trial: Mixture) -> Move:
        """Fit a proposal until it has clearly paid, has stalled, or is past hope."""
        start, reached = net_likelihood(base), trial.log_likelihood
        # A word's share would be gone before its motif had formed, so at first the shares stay.
        steps = STEPS if base.motifs else 0
        patience = PLAIN * (not base.motifs and len(base.rows) <= TRIAL_MEMBERS)
        for iterations in STAGES[not base.motifs :]:  # a word has further to go than a half
            sample = trial if base.motifs else trial.around(trial.motifs, TRIAL_MEMBERS // 2)
            sample = sample.improved(iterations - 1, self.usual_density, steps)
            trial = trial.with_motifs(sample.refitted(self.usual_density), sample.shares, 4)
            gain, steps = net_likelihood(trial) - start, STEPS
            # Costs rise while two halves draw apart, and would hide that the fit is still moving.
            progress, reached = trial.log_likelihood - reached, trial.log_likelihood
            is_hopeless = not gain + 2 * progress > self.least_gain - patience
            if (
                is_hopeless
                or (gain > 0 and progress < 0.2 * gain)
                or gain > self.least_gain + PLAIN
            ):
                break
        return Move(base.motifs, trial, gain)

    def _telling_subsets(self, draws: Draws) -> list[NDArray[np.bool_]]:
        dna = self.mixture.rows.dna
        windows = cut_windows(dna.packed, draws.rows, draws.sites, -(dna.width // 2), dna.width)
        return [subset for subset, _ in telling_subsets(windows, draws.masses)]

    def _child(self, trial: Mixture, parent: Component, draws: Draws, chosen: NDArray) -> Class:
        sites = Draws(*(column[chosen] for column in draws))
        child = trial.rows.dna.refit(parent, sites, self.usual_density, History())
        part = (draws.masses[chosen].sum() + 1) / (draws.masses.sum() + 1)
        return trial.rows.scored(child, part * trial[parent].share)
