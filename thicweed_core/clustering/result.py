"""What a clustering found."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.clustering.settings import Settings
from thicweed_core.motifs.match import Match


@dataclass(frozen=True, eq=False)
class Cluster:
    """One sequence architecture. `motif` spans the whole window and has the id `cluster_N`.

    A partner, which is a motif that lies beside others, has the id `partner_N`. Its `size` counts
    the peaks that hold it, and each of those belongs to some cluster too.
    """

    number: int
    motif: Motif
    core_start: int
    core_end: int
    kind: str  # "motif", "repeat" or "microsatellite"
    gc: float  # share of G and C in the cluster's windows
    evidence: float = math.nan
    stability: float = math.nan
    matches: tuple[Match, ...] = ()  # known motifs like `core`, best first; see `name_clusters`
    control_share: float = math.nan  # of the controls, that the model would put in this cluster
    enrichment: float = math.nan  # the share of peaks over that of controls
    q_value: float = math.nan
    group: int = 0  # the number of the largest variant of this motif; 0 if that is not known
    label: str = ""  # what a biologist would call the site; see `name_clusters`
    own: bool | None = None  # whether it is the immunoprecipitated factor's site
    parts: tuple["Cluster", ...] = ()  # after `recluster`, the first result's clusters in this one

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


class Occurrences(NamedTuple):
    """A site for each entry. `[start, end)` spans the core, on the sequence as given."""

    rows: NDArray[np.int64]
    motifs: NDArray[np.str_]  # ids, such as cluster_1 and partner_2
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    reverse: NDArray[np.bool_]
    scores: NDArray[np.float64]  # bits
    q_values: NDArray[np.float64]


class Pair(NamedTuple):
    """Two motifs that share peaks, or keep a spacing, more often than chance allows."""

    motif: str
    other: str
    peaks: int  # that hold both
    expected_peaks: float
    q_value: float
    spacing: int  # the number of bases between the two cores that stands out most
    side: str  # where `other` then lies, on the strand of `motif`: upstream or downstream
    orientation: str  # same or opposite
    spaced_peaks: int
    expected_spaced: float
    spacing_q_value: float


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
    q_values: NDArray[np.float64] | None = None  # of each sequence's place in a motif's cluster
    controls: int = 0  # control sequences
    factor: str = ""  # the one that `Cluster.own` speaks of
    partners: list[Cluster] = field(default_factory=list)
    occurrences: Occurrences | None = None  # None where partners were not looked for
    pairs: list[Pair] = field(default_factory=list)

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
