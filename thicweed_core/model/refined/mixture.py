"""A mixture of classes of sequence, over all rows or over a weighted sample of them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.refined.component import Component, Dna
from thicweed_core.model.refined.kernels.posterior import Draws, draw_sites
from thicweed_core.model.refined.kernels.shares import (
    balance,
    count_outside,
    lump,
    posterior_of,
)
from thicweed_core.model.refined.tuning import FEW_ROWS, NEGLIGIBLE, ROWS_PER_MEMBER, STEPS


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows in order of stratum. Each stands for `weight` sequences."""

    dna: Dna
    numbers: NDArray[np.int64]
    weight: float = 1.0

    @classmethod
    def of(cls, dna: Dna, numbers: NDArray[np.int64]) -> "Rows":
        order = np.argsort(dna.strata[numbers], kind="stable")
        return cls(dna, numbers[order])

    def __len__(self) -> int:
        return len(self.numbers)

    @cached_property
    def strata(self) -> NDArray[np.int64]:
        return self.dna.strata[self.numbers]

    @cached_property
    def edges(self) -> NDArray[np.int64]:
        return np.searchsorted(self.strata, np.arange(len(self.dna.background.smoother) + 1))

    def every(self, stride: int) -> "Rows":
        return Rows(self.dna, self.numbers[::stride].copy(), self.weight * stride)

    def scored(self, motif: Component, share: NDArray[np.float64]) -> "Class":
        return Class(motif, self.dna.ratios(motif, self.numbers), share)


class Class(NamedTuple):
    motif: Component
    ratios: NDArray[np.float64]  # by row: the likelihood over that of no motif
    share: NDArray[np.float64]  # by stratum


@dataclass(frozen=True, eq=False)
class Mixture:
    """Class 0 is no motif, and the last classes are `motifs`.

    A *trial* has one class between them, in which all motifs that it leaves alone are lumped. It
    may leave out rows that its own motifs could not win; they count as `outside` the sample.
    """

    rows: Rows
    outside: NDArray[np.float64]  # (classes before the motifs, strata)
    motifs: list[Component]
    ratios: NDArray[np.float64]  # (classes, rows)
    shares: NDArray[np.float64]  # (classes, strata)
    mixed: NDArray[np.float64]  # each row's ratios, averaged by share

    @classmethod
    def empty(cls, rows: Rows) -> "Mixture":
        shares, ratios = np.ones((1, len(rows.edges) - 1)), np.ones((1, len(rows)))
        return cls(rows, 0 * shares, [], ratios, shares, ratios[0])

    @cached_property
    def log_likelihood(self) -> float:
        outside = (self.outside * np.log(self.shares[: self.fixed])).sum()
        return float(np.log(self.mixed).sum() * self.rows.weight + outside)

    @cached_property
    def totals(self) -> NDArray[np.float64]:
        """The number of sequences in each stratum."""
        edges = self.rows.edges
        return (edges[1:] - edges[:-1]) * self.rows.weight + self.outside.sum(axis=0)

    @cached_property
    def sizes(self) -> dict[Component, float]:
        sizes = (self.shares[self.fixed :] * self.totals).sum(axis=1)
        return dict(zip(self.motifs, sizes.tolist(), strict=True))

    @property
    def fixed(self) -> int:
        return len(self.outside)

    def __getitem__(self, motif: Component) -> Class:
        index = self.fixed + self.motifs.index(motif)
        return Class(motif, self.ratios[index], self.shares[index])

    def posterior(self, motif: Component) -> NDArray[np.float64]:
        _, ratios, share = self[motif]
        return posterior_of(ratios, share, self.rows.edges, self.mixed)

    def size(self, motif: Component) -> float:
        return self.sizes[motif]

    def balanced(
        self, motifs: list[Component], ratios: NDArray, shares: NDArray, steps: int
    ) -> "Mixture":
        """The mixture of these classes, with shares fitted by EM steps from the given ones."""
        rows, smoother = self.rows, self.rows.dna.background.smoother
        fit = balance(ratios, shares, rows.edges, rows.weight, self.outside, smoother, steps)
        return Mixture(rows, self.outside, motifs, ratios, *fit)

    def replaced(self, old: list[Component], new: list[Class], steps: int) -> "Mixture":
        """Take motifs out, put others in, and fit the shares again."""
        classes = [self[motif] for motif in self.motifs if motif not in old] + new
        spare = self.shares[0] + sum(self[motif].share for motif in old)
        # New motifs take their share from no motif, as far as that has any to give.
        spare = np.maximum(spare - sum(added.share for added in new), 0.1 * self.shares[0])
        return self.balanced(
            [each.motif for each in classes],
            np.array([*self.ratios[: self.fixed], *(each.ratios for each in classes)]),
            np.array([spare, *self.shares[1 : self.fixed], *(each.share for each in classes)]),
            steps,
        )

    def trial(
        self,
        motifs: list[Component],
        near: NDArray[np.int64],
        rate: float,
    ) -> "Mixture":
        """A trial of these motifs on an even sample of the rows at the indices `near`."""
        rows, rate = self.rows, min(rate, 1.0)
        chosen = near[((np.arange(int(len(near) * rate)) + 0.5) / rate).astype(np.int64)]
        sample = Rows(rows.dna, rows.numbers[chosen], rows.weight / rate)
        apart = np.array([0, *(self.fixed + self.motifs.index(motif) for motif in motifs)])
        others = self.shares.copy()
        others[apart] = 0
        shares = np.array([self.shares[0], others.sum(axis=0) + 1e-9, *self.shares[apart[1:]]])
        ratios = lump(self.ratios, self.shares, self.mixed, rows.strata, chosen, apart)
        ratios[0], ratios[1] = 1, (ratios[0] + 1e-9) / shares[1][sample.strata]
        outside = rows.weight * count_outside(near, shares[0], rows.edges, self.mixed)
        outside[: self.fixed] += self.outside
        return Mixture(sample, outside, motifs, ratios, shares, ratios[0]).balanced(
            motifs, ratios, shares, 3
        )

    def subset(self, chosen: NDArray[np.int64], weight: float) -> "Mixture":
        """These rows alone, each standing for `weight` times as many sequences."""
        rows = Rows(self.rows.dna, self.rows.numbers[chosen], self.rows.weight * weight)
        return replace(
            self, rows=rows, ratios=self.ratios.take(chosen, 1), mixed=self.mixed[chosen]
        )

    def rescored(self, old: list[Component], motif: Component, share: NDArray) -> Class:
        """A successor to `old` motifs, scored afresh only on the rows that they might win."""
        if not old or len(self.rows) <= FEW_ROWS:
            return self.rows.scored(motif, share)
        near = np.flatnonzero(sum(map(self.posterior, old)) > NEGLIGIBLE / 4)
        ratios = self[old[0]].ratios.copy()
        ratios[near] = self.rows.dna.ratios(motif, self.rows.numbers[near])
        return Class(motif, ratios, share)

    def around(self, motifs: list[Component], members: int) -> "Mixture":
        """A trial of these motifs on about this many members, and the rows likeliest to join."""
        if len(self.rows) <= 3 * members:
            return self.trial(motifs, np.arange(len(self.rows)), 1)
        posterior = np.sum([self.posterior(motif) for motif in motifs], axis=0)
        rate = min(members / (posterior.sum() + 1), 1)
        near, most = np.flatnonzero(posterior > NEGLIGIBLE), int(ROWS_PER_MEMBER * members / rate)
        if len(near) > most:
            near = near[posterior[near] >= np.partition(posterior[near], -most)[-most]]
        return self.trial(motifs, near, rate)

    def with_motifs(self, motifs: list[Component], shares: NDArray, steps: int) -> "Mixture":
        """The same fixed classes with other motifs, which are scored on every row."""
        scored = [self.rows.dna.ratios(motif, self.rows.numbers) for motif in motifs]
        return self.balanced(motifs, np.array([*self.ratios[: self.fixed], *scored]), shares, steps)

    def draw(self, motif: Component) -> Draws:
        packed, rows = self.rows.dna.packed, self.rows.numbers
        return draw_sites(packed, rows, self.posterior(motif), motif.scorer)

    def refitted(self, usual_density: NDArray[np.float64]) -> list[Component]:
        """The M step."""
        return [self.rows.dna.refit(m, self.draw(m), usual_density, m.history) for m in self.motifs]

    def improved(
        self,
        iterations: int,
        usual_density: NDArray[np.float64],
        steps: int = STEPS,
    ) -> "Mixture":
        """Fit a trial's motifs by EM, with so many `steps` for the shares in each iteration."""
        trial = self
        for _ in range(iterations):
            trial = trial.with_motifs(trial.refitted(usual_density), trial.shares, steps)
        return trial
