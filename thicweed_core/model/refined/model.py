"""The fitted model: plain values, which hold nothing of the sequences that they were fitted to."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.refined.background import Background
from thicweed_core.model.refined.component import Dna, softmax
from thicweed_core.model.refined.shares import Scale
from thicweed_core.model.refined.tuning import SAMPLE, STRONG_COLUMN
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.alignment import core_of, profile


@dataclass(frozen=True, eq=False)
class Pattern:
    """One form of a motif, a repeat, or an arrangement of two sites."""

    weights: NDArray[np.float64]  # (W, 4) nats by which it reweights the background
    density: NDArray[np.float64]  # over offsets from the summit, which is the middle entry
    kind: str
    rate: float  # sites a peak, were none in another's way; 0 for an arrangement or a repeat family
    shares: NDArray[np.float64]  # by stratum, of the peaks that it leads
    fee: float = 0.0  # nats by which it must win a peak; the more like a larger one, the higher
    motif: int = 0  # the number of the motif that it is a form of; 0 if none is reported
    shift: int = 0  # columns by which its logo lies further right

    @cached_property
    def logo(self) -> NDArray[np.float64]:
        """The (W, 4) frequencies of its bases, on a background of equal ones."""
        return softmax(self.weights)

    @cached_property
    def profile(self) -> NDArray[np.float64]:
        return profile(SAMPLE * self.logo)

    @cached_property
    def core(self) -> tuple[int, int]:
        """The columns that a site takes up, with a second part however far it lies."""
        start, end = core_of(SAMPLE * self.logo)
        is_strong = (self.profile**2).sum(axis=1) > STRONG_COLUMN
        strong = np.flatnonzero(is_strong & (np.convolve(is_strong, np.ones(5))[2:-2] > 2))
        return int(strong.min(initial=start)), int(strong.max(initial=end - 1)) + 1

    @property
    def span(self) -> tuple[int, int]:
        """Those, and the fainter columns about them that have weights."""
        columns = [*np.flatnonzero(self.weights.any(axis=1)), self.core[0], self.core[1] - 1]
        return int(min(columns)), int(max(columns)) + 1

    def flipped(self) -> "Pattern":
        weights, density = np.flip(self.weights).copy(), self.density[::-1]
        return replace(self, weights=weights, density=moved(density, 1 - len(weights) % 2))


@dataclass(frozen=True, eq=False)
class Model:
    settings: Settings
    background: Background
    patterns: tuple[Pattern, ...]
    scales: tuple[Scale, ...]  # motif n has entry n - 1, here and in the next
    null_sites: tuple[NDArray[np.float64], ...]  # the posteriors of its sites in the controls
    null_bases: int  # of the controls
    clusters: int = 0  # pattern n - 1 leads cluster n; a later repeat leads its peaks to cluster 0
    null_odds: NDArray[np.float64] = field(default_factory=lambda: np.zeros(0))  # of any cluster

    @property
    def has_controls(self) -> bool:
        return self.null_bases > 0

    def prepared(self, sequences: Sequences, rows: NDArray[np.int64]) -> Dna:
        """Any sequences, ready to be scored in these rows, each of which must have a base."""
        lengths = sequences.lengths[rows]
        return Dna.prepare(sequences, pack(sequences), lengths, self.background, self.settings)


def moved(density: NDArray[np.float64], places: int) -> NDArray[np.float64]:
    """The density, so many places further downstream."""
    return density.take(np.arange(len(density)) - places, mode="clip")
