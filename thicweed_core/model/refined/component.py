"""One motif of the mixture, and how it is scored and fitted on a set of sequences."""

from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import Packed, allowed_sites, best_sites
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.background import Background
from thicweed_core.model.refined.kernels.posterior import Draws, Scorer, likelihood_ratios
from thicweed_core.model.refined.kernels.refit import FitContext, make_scorer, refit
from thicweed_core.model.refined.tuning import RAREST
from thicweed_core.model.repeats import MOTIF
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.alignment import align, profile


def softmax(weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """The base frequencies that (columns, 4) weights give on a background of equal bases."""
    factors = np.exp(weights)
    return factors / factors.sum(axis=1, keepdims=True)


@dataclass(eq=False)
class History:
    """What a component keeps through its refits."""

    kind: str = MOTIF
    refits: int = 0


@dataclass(frozen=True, eq=False)
class Component:
    scorer: Scorer
    counts: NDArray[np.float64]  # (W, 5) that it was fitted to, before centring
    complexity: float  # nats
    history: History

    @cached_property
    def profile(self) -> NDArray[np.float64]:
        return profile(self.counts[:, :4])

    @cached_property
    def cosines(self) -> "WeakKeyDictionary[Component, float]":
        return WeakKeyDictionary()

    @cached_property
    def columns(self) -> NDArray[np.int64]:
        """Those that have weights."""
        return np.flatnonzero(self.scorer.weights.any(axis=1))


@dataclass(frozen=True, eq=False)
class Dna:
    """Sequences made ready for scanning, with all that components share."""

    sequences: Sequences
    packed: Packed
    settings: Settings
    width: int
    length: int  # the usual one
    background: Background
    context: FitContext

    @classmethod
    def prepare(
        cls,
        sequences: Sequences,
        packed: Packed,
        lengths: NDArray[np.int64],
        background: Background,
        settings: Settings,
    ) -> "Dna":
        """`lengths` are those of the sequences that motifs will be fitted to."""
        assert settings.window is not None
        width, shifts, both_strands = settings.window, settings.shifts, settings.reverse_complements
        reaches = lengths // 2
        beyond = np.cumsum(np.bincount(reaches, 1 / (2 * reaches + 1))[::-1]) / len(lengths)
        beyond = np.pad(beyond, (packed.longest // 2 + 1 - len(beyond), 0), mode="edge")
        allowed = allowed_sites(packed.longest, width, shifts=shifts, both_strands=both_strands)
        exposure = np.concatenate([beyond, beyond[-2::-1]])
        strata = background.strata(packed)
        context = FitContext(strata, background.chains, allowed, exposure, shifts)
        return cls(sequences, packed, settings, width, int(np.median(lengths)), background, context)

    @property
    def strata(self) -> NDArray[np.int64]:
        return self.context.strata

    @cached_property
    def summit_density(self) -> NDArray[np.float64]:
        """Where sites are expected before any is known: anywhere, but rather near the summit."""
        hump = 0.3 + np.exp(-0.5 * (np.linspace(-1, 1, len(self.context.exposure)) / 0.3) ** 2)
        return hump / (hump * self.context.exposure).sum()

    def similarity(self, first: Component, second: Component) -> float:
        """The cosine between two motifs' profiles, where they fit best."""
        if second not in first.cosines:
            shifts, strands = self.settings.shifts, self.settings.reverse_complements
            best = align(first.profile, second.profile, shifts=shifts, both_strands=strands)
            first.cosines[second] = best.cosine
        return first.cosines[second]

    def room_for(self, motif: Component) -> NDArray[np.float64]:
        """By offset from the summit: the share of sequences that would hold a site there whole."""
        exposure, columns = self.context.exposure, motif.columns if len(motif.columns) else [0]
        padded = np.pad(exposure, (self.width // 2, self.width))
        first, last = (padded[column:][: len(exposure)] for column in (columns[0], columns[-1]))
        return np.clip(np.minimum(first, last) / exposure, RAREST, 1)

    def ratios(self, motif: Component, rows: NDArray[np.int64]) -> NDArray[np.float64]:
        return likelihood_ratios(self.packed, rows, self.strata, motif.scorer)

    def best_sites(self, motif: Component, rows: NDArray[np.int64]) -> Aligned:
        return Aligned(
            rows, best_sites(self.packed, rows, motif.scorer.table, motif.scorer.bonus)[0]
        )

    def refit(
        self, motif: Component, draws: Draws, usual_density: NDArray[np.float64], history: History
    ) -> Component:
        """The component that these sites of `motif` call for."""
        fit = refit(self.packed, self.context, motif.scorer.weights, draws, usual_density)
        return Component(*fit, history)

    def polish(self, weights: NDArray[np.float64], draws: Draws, usual: NDArray) -> Component:
        """`refit`, in the columns that have weights, so that it cannot grow into anything else."""
        context = self.context._replace(shifts=False)
        scorer, counts, complexity = refit(self.packed, context, weights, draws, usual)
        kept = scorer.weights * weights.any(axis=1, keepdims=True)
        return Component(self.seed(kept, scorer.density).scorer, counts, complexity, History())

    def seed(self, weights: NDArray[np.float64], density: NDArray | None = None) -> Component:
        """A component that has not met the data yet. With no `density` it lies anywhere.

        A density fitted to sequences of another length is cut, or goes on at its last value.
        """
        size = len(self.context.exposure)
        places = np.arange(size) + (0 if density is None else (len(density) - size) // 2)
        density = np.ones(size) if density is None else density.take(places, mode="clip")
        scorer = make_scorer(self.context, weights, 0, density)
        return Component(scorer, np.exp(weights), 0.0, History())
