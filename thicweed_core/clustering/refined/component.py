"""One motif of the mixture, and how it is scored and fitted on a set of sequences."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.clustering.alignment import align, profile
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined.background import Background, fit_background
from thicweed_core.clustering.settings import Settings
from thicweed_core.kernels.columns import fit_columns, normalise
from thicweed_core.kernels.lanes import LANES
from thicweed_core.kernels.positions import fit_density, make_bonus
from thicweed_core.kernels.posterior import count_weighted, draw_sites, likelihood_ratios
from thicweed_core.kernels.scan import Packed, Table, allowed_sites, best_sites, make_table
from thicweed_core.sequences import Sequences

DRAWS = 1000  # sites drawn for one fit, unless there are more members than that
FINEST_QUANTUM = 0.1


class Draws(NamedTuple):
    """Sites, each standing for `masses` independent observations."""

    rows: NDArray[np.int64]
    sites: NDArray[np.int64]
    masses: NDArray[np.float64]

    @property
    def group(self) -> Group:
        return Group(self.rows, self.sites)

    def subset(self, chosen: NDArray[np.bool_]) -> "Draws":
        return Draws(self.rows[chosen], self.sites[chosen], self.masses[chosen])


@dataclass(eq=False)
class Lineage:
    """What a component keeps through its refits."""

    kind: str = "motif"
    refits: int = 0


@dataclass(frozen=True, eq=False)
class Component:
    weights: NDArray[np.float64]  # (W, 4) nats by which it reweights the background
    density: NDArray[np.float64]  # over offsets from the summit
    table: Table
    bonus: NDArray[np.int16]
    running_bonus: NDArray[np.float64]
    log_means: NDArray[np.float64]
    counts: NDArray[np.float64]  # (W, 4) that it was fitted to, before centring
    occam: float  # nats
    lineage: Lineage
    similarities: dict["Component", float] = field(default_factory=dict)

    @cached_property
    def profile(self) -> NDArray[np.float64]:
        return profile(self.counts)


@dataclass(frozen=True, eq=False)
class Peaks:
    """The sequences, with all that components share."""

    sequences: Sequences
    packed: Packed
    settings: Settings
    width: int
    background: Background
    allowed: NDArray[np.int16]
    exposure: NDArray[np.float64]

    @classmethod
    def prepare(
        cls, sequences: Sequences, packed: Packed, rows: NDArray[np.int64], settings: Settings
    ) -> "Peaks":
        assert settings.window is not None
        both_strands = settings.reverse_complements
        reaches = sequences.lengths[rows] // 2
        beyond = np.cumsum(np.bincount(reaches, 1 / (2 * reaches + 1))[::-1]) / len(rows)
        beyond = np.pad(beyond, (packed.longest // 2 + 1 - len(beyond), 0), mode="edge")
        return cls(
            sequences,
            packed,
            settings,
            settings.window,
            fit_background(packed, rows, both_strands=both_strands),
            allowed_sites(
                packed.longest, settings.window, shifts=settings.shifts, both_strands=both_strands
            ),
            np.concatenate([beyond, beyond[-2::-1]]),
        )

    @cached_property
    def summit_density(self) -> NDArray[np.float64]:
        """Where sites are expected before any is known: anywhere, but rather near the summit."""
        hump = 0.3 + np.exp(-0.5 * (np.linspace(-1, 1, len(self.exposure)) / 0.3) ** 2)
        return hump / (hump * self.exposure).sum()

    def similarity(self, first: Component, second: Component) -> float:
        """The cosine between two motifs' profiles, where they fit best."""
        if second not in first.similarities:
            shifts, both_strands = self.settings.shifts, self.settings.reverse_complements
            best = align(first.profile, second.profile, shifts=shifts, both_strands=both_strands)
            first.similarities[second] = best.cosine
        return first.similarities[second]

    def ratios(self, motif: Component, rows: NDArray[np.int64]) -> NDArray[np.float64]:
        scorer = (motif.table, motif.bonus, motif.running_bonus, motif.log_means)
        return likelihood_ratios(self.packed, rows, self.background.strata, *scorer)

    def best_sites(self, motif: Component, rows: NDArray[np.int64]) -> Group:
        return Group(rows, best_sites(self.packed, rows, motif.table, motif.bonus)[0])

    def draw(
        self,
        motif: Component,
        rows: NDArray[np.int64],
        masses: NDArray[np.float64],
        rng: np.random.Generator,
    ) -> Draws:
        quantum = min(max(float(masses.sum()) / DRAWS, FINEST_QUANTUM), 1.0)
        indices, sites, drawn = draw_sites(
            self.packed, rows, masses, motif.table, motif.bonus, quantum, rng.random()
        )
        return Draws(rows[indices], sites, drawn)

    def refit(
        self,
        motif: Component,
        draws: Draws,
        guide: NDArray[np.float64],
        lineage: Lineage | None = None,
    ) -> Component:
        """The component that these sites of `motif` call for, centred in its window."""
        counts = count_weighted(self.packed, *draws, self.width)
        mix = np.bincount(self.background.strata[draws.rows], draws.masses, LANES) + 1e-6
        weights, first, last, occam = fit_columns(
            counts, motif.weights, self.background.chains, mix.astype(np.float32)
        )
        shift = self.width // 2 - (first + last) // 2 if self.settings.shifts else 0
        density = fit_density(self.packed, *draws, shift, self.exposure, guide)
        fitted = (counts[:, :4], occam, lineage or motif.lineage)
        return Component(*self._scorer(weights, shift, density), *fitted)

    def seed(self, weights: NDArray[np.float64], density: NDArray[np.float64]) -> Component:
        """A component that has not met the data yet."""
        return Component(*self._scorer(weights, 0, density), np.exp(weights), 0.0, Lineage())

    def _scorer(
        self, weights: NDArray[np.float64], shift: int, density: NDArray[np.float64]
    ) -> tuple[NDArray, NDArray, Table, NDArray, NDArray, NDArray]:
        weights, scale, log_means = normalise(weights, shift, self.background.chains)
        bonus, running_bonus = make_bonus(density, scale, self.allowed)
        return weights, density, make_table(weights, scale), bonus, running_bonus, log_means
