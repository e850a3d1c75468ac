"""A model's motifs as matrices for the scanner, with the exact p-value of every score."""

import logging
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.fitted import Fitted
from thicweed_core.base.errors import InputError
from thicweed_core.base.kernels.scan import Table, table_for
from thicweed_core.model.refined.tuning import PSEUDOCOUNTS
from thicweed_core.model.repeats import MOTIF
from thicweed_core.model.result import Cluster

log = logging.getLogger(__name__)

USUAL_MAX_P = 1e-4  # as in FIMO


@dataclass(frozen=True, eq=False)
class Matrix:
    """Scores a site by its own bases alone, so that it has one score wherever it is met."""

    cluster: Cluster
    share: float  # of all the motifs' peaks
    unbound: NDArray[np.float64]
    max_p: float | None

    def weights(self, margin: int = 0) -> NDArray[np.float64]:
        """(columns, 4) nats against equal bases, of the core and `margin` columns each side."""
        cluster = self.cluster
        shown = slice(max(cluster.core_start - margin, 0), cluster.core_end + margin)
        counts = 4 * cluster.size * cluster.motif.probabilities[shown] + PSEUDOCOUNTS
        return np.log(counts / (cluster.size + PSEUDOCOUNTS))

    @property
    def width(self) -> int:
        return self.cluster.core_end - self.cluster.core_start

    @cached_property
    def table(self) -> Table:
        return table_for(self.weights())

    @cached_property
    def least(self) -> float:
        """The nats that make a site. With no `max_p`, the best word always does."""
        lowest, tail = self._tail
        steps = np.count_nonzero(tail > (self.max_p or max(USUAL_MAX_P, tail[-1])))
        return (lowest + steps) / self.table.scale

    @property
    def rate(self) -> float:
        """The chance of a site at one place, on one strand, of unbound DNA."""
        return float(self.p_values(np.array(self.least))) * (self.least_p <= (self.max_p or 1))

    @property
    def least_p(self) -> float:
        return float(self._tail[1][-1])

    def p_values(self, nats: NDArray[np.float64]) -> NDArray[np.float64]:
        """The chance of so high a score at one place, on one strand, of unbound DNA."""
        lowest, tail = self._tail
        return tail.take(np.rint(nats * self.table.scale).astype(np.int64) - lowest, mode="clip")

    @cached_property
    def _tail(self) -> tuple[int, NDArray[np.float64]]:
        steps = np.floor(self.weights() * self.table.scale + 0.5).astype(np.int64)
        chances = score_chances(steps - steps.min(axis=1, keepdims=True), self.unbound)
        return int(steps.min(axis=1).sum()), np.minimum(chances[::-1].cumsum()[::-1], 1)


def matrices_of(fitted: Fitted, max_p: float | None) -> list[Matrix]:
    """Those of the clusters and partners that are motifs. A repeat is no site."""
    if max_p is not None and not 0 < max_p <= 0.01:
        raise InputError(f"max_p is {max_p}. Give a p-value above 0 and up to 0.01, such as 1e-5.")
    motifs = [cluster for cluster in fitted.motifs if cluster.kind == MOTIF]
    peaks = sum(cluster.size for cluster in motifs)
    matrices = [Matrix(c, c.size / peaks, fitted.predictor.unbound, max_p) for c in motifs]
    for each in matrices:
        if max_p and each.least_p > max_p:
            log.warning(
                f"{each.cluster.motif.id} is too short to have a site at p = {max_p:g}: even its "
                f"best word has p = {each.least_p:.2g}."
            )
    return matrices


def required_matrices(fitted: Fitted, max_p: float | None) -> list[Matrix]:
    if matrices := matrices_of(fitted, max_p):
        return matrices
    message = "The model has no motif, so it knows no site. Use a result in which one was found."
    raise InputError(message, fitted.source.get("path"))


def score_chances(steps: NDArray[np.int64], words: NDArray[np.float64]) -> NDArray[np.float64]:
    """The chance of each sum of (columns, 4) steps from 0, in the Markov chain of these 3-mers."""
    following = words / words.sum(axis=2, keepdims=True)
    chances = words.sum(axis=2)[:, :, None]  # by the last two bases, and the sum so far
    for column in steps:
        size = chances.shape[2]
        moved = np.einsum("abs,abc->bcs", chances, following)
        chances = np.zeros((4, 4, size + column.max()))
        for base, step in enumerate(column):
            chances[:, base, step : step + size] = moved[:, base]
    return chances.sum(axis=(0, 1))
