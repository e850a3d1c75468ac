"""What a clustering found."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.clustering.settings import Settings
from thicweed_core.motifs.match import Match


@dataclass(frozen=True, eq=False)
class Cluster:
    """One sequence architecture. `motif` spans the whole window and has the id `cluster_N`."""

    number: int
    motif: Motif
    core_start: int
    core_end: int
    kind: str  # "motif", "repeat" or "microsatellite"
    gc: float  # share of G and C in the cluster's windows
    evidence: float = math.nan
    stability: float = math.nan
    matches: tuple[Match, ...] = ()  # known motifs like `core`, best first; see `name_clusters`

    @property
    def match(self) -> Match | None:
        """The best match, if it is significant."""
        return self.matches[0] if self.matches and self.matches[0].significant else None

    @property
    def size(self) -> int:
        return self.motif.sites

    @property
    def core(self) -> Motif:
        """The motif without its uninformative flanks."""
        return self.motif.trimmed(self.core_start, self.core_end)


@dataclass(frozen=True, eq=False)
class Clustering:
    """Each array has one entry per sequence, in input order.

    `labels` holds cluster numbers, from 1 by size; 0 means no motif, and no window. A window is
    `[start, start + width)` on the sequence as given, and may overhang either end. Where
    `reverse` is set, its reverse complement is what matches the cluster's motif.
    """

    sequences: Sequences
    settings: Settings
    clusters: list[Cluster]
    labels: NDArray[np.int64]
    starts: NDArray[np.int64]
    reverse: NDArray[np.bool_]
    scores: NDArray[np.float64]
    posteriors: NDArray[np.float64]
    inputs: list[dict[str, str]] = field(default_factory=list)  # path and sha256 of each file
    database: dict[str, str | int] | None = None  # where the clusters' matches come from

    @property
    def width(self) -> int:
        assert self.settings.window is not None
        return self.settings.window

    @property
    def centres(self) -> NDArray[np.int64]:
        """Where each window's middle column lies on its sequence; without one, the summit."""
        middle = self.width // 2
        sites = self.starts + np.where(self.reverse, self.width - 1 - middle, middle)
        return np.where(self.labels > 0, sites, self.sequences.lengths // 2)

    @property
    def summit_offsets(self) -> NDArray[np.int64]:
        """How far downstream of the sequence's middle each window's lies, on the motif's strand."""
        return np.where(self.reverse, -1, 1) * (self.centres - self.sequences.lengths // 2)

    def members(self, number: int) -> NDArray[np.int64]:
        return np.flatnonzero(self.labels == number)

    def aligned(self, number: int) -> NDArray[np.uint8]:
        """The base codes of a cluster's windows, a row per member, all on the motif's strand."""
        rows = self.members(number)
        return self.sequences.windows(rows, self.starts[rows], self.reverse[rows], self.width)
