"""What a clustering found."""

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.base.showable import Showable
from thicweed_core.model.grammar import Grammar
from thicweed_core.model.settings import Settings
from thicweed_core.model.share import Share
from thicweed_core.motifs.alignment import profile
from thicweed_core.motifs.match import Match

if TYPE_CHECKING:
    from thicweed_core.model.predictor import Predictor
    from thicweed_core.model.refined.model import Model
    from thicweed_core.model.refined.samples import Samples


def motif_id(number: int) -> str:
    return f"motif_{number}"


@dataclass(frozen=True, eq=False)
class Cluster:
    """One sequence architecture. `motif` spans the whole window and has the id `cluster_N`.

    A found motif is described alike, with the id `motif_N`. Its `motif` spans the columns that the
    model fits, and its `size` is its `share` of the peaks.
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
    ubiquitous: bool | None = None  # whether most factors have it as well; None if not judged
    lead: int = 0  # of a cluster: the number of the found motif that leads it, if any
    share: Share = field(default_factory=Share)  # of a found motif
    sites_per_peak: float = math.nan  # of a found motif, among the peaks with a listed site
    share_in_repeats: float = math.nan  # of a found motif, among `Clustering.in_repeats`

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

    @property
    def profile(self) -> NDArray[np.float64]:
        return profile(self.size * self.motif.probabilities, self.gc)


def partners_among(motifs: list[Cluster], clusters: list[Cluster]) -> list[Cluster]:
    """The found motifs that lead no cluster."""
    leads = {part.lead for each in clusters for part in (each, *each.parts)}
    return [motif for motif in motifs if motif.number not in leads]


class Sites(NamedTuple):
    """A site for each entry. `[start, end)` spans the core, on the sequence as given."""

    rows: NDArray[np.int64]
    motifs: NDArray[np.int64]  # the numbers of found motifs
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    reverse: NDArray[np.bool_]
    scores: NDArray[np.float64]  # bits
    posteriors: NDArray[np.float64]
    q_values: NDArray[np.float64]

    def subset(self, chosen: NDArray) -> "Sites":
        return Sites._make(column[chosen] for column in self)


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
    spacing_kind: str = "fixed"  # these are of its surest `Spacing`

    @property
    def least_q(self) -> float:
        return float(np.fmin(self.q_value, self.spacing_q_value))


# Why a fitted pattern was not reported.
REASONS = {
    "not_enriched": "The controls hold it nearly as often, or too few peaks hold it to tell.",
    "faint": "With no controls, it is too faint to tell from the patterns of any DNA.",
    "composition": "It is a stretch rich in some bases, or with a period of 2 or 3, and no site.",
    "assay": "It is faint and fixed at the summit, as an enzyme's taste for where it cuts is.",
    "not_reproduced": "Fitted to one half of the peaks, it did not hold up in the other.",
    "repeat": "It is a repeat, and motifs took the places that max_clusters allows.",
    "max_clusters": "It passed its test, but max_clusters left it no place as a cluster.",
}


class Unreported(NamedTuple):
    """A pattern that was fitted, and is neither a cluster nor a partner."""

    motif: Motif  # its core, with the id unreported_N
    share: float  # of the peaks, that it would have held
    control_share: float  # NaN without controls
    reason: str  # a key of REASONS


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Showable):
    """Each array has one entry per sequence, in input order.

    `labels` holds cluster numbers, from 1 by size; 0 means no motif, and no window. A window is
    `[start, start + width)` on the sequence as given, and may overhang either end. Where
    `reverse` is set, its reverse complement is what matches the cluster's motif. After
    `apply_model`, the numbers are the model's, so a cluster may be of any size, or empty.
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
    controls: int = 0  # the control sequences that `control_share` was measured on
    factor: str = ""  # the one that `Cluster.own` speaks of
    motifs: list[Cluster] = field(default_factory=list)  # the found ones, numbered from 1 by share
    occurrences: Sites | None = None  # None for the published method
    pairs: list[Pair] = field(default_factory=list)
    grammar: Grammar = field(default_factory=Grammar)
    unreported: tuple[Unreported, ...] = ()  # largest first
    model: "Model | None" = None  # None for the published method, and after merging
    predictor: "Predictor | None" = None  # which goes with the model
    samples: "Samples | None" = None  # the peaks and controls of that fit; no result file has them
    ratios: NDArray[np.float64] | None = None  # nor these, of the `Survey` of `samples.everyone`
    classes: NDArray[np.int64] | None = None  # by sequence, its class of regions
    log_odds: NDArray[np.float64] | None = None  # of being a peak; only from `apply_model`
    predicted_strengths: NDArray[np.float64] | None = None  # likewise, if the peaks had strengths
    applied: dict[str, str] | None = None  # there too: the model file's path and sha256, if any
    crowding: NDArray[np.int64] | None = None  # by sequence: other factors with a peak there
    compendium: dict[str, str | int] | None = None  # how many `factors` it has, and any `caveat`
    against: str = ""  # the data set whose peaks were the controls, if it was one
    in_repeats: int = 0  # further peaks, which repeats kept out of the fit and of `sequences`

    @property
    def partners(self) -> list[Cluster]:
        return partners_among(self.motifs, self.clusters)

    @property
    def width(self) -> int:
        assert self.settings.window is not None
        return self.settings.window

    @property
    def window_middles(self) -> NDArray[np.int64]:
        """Where each window's middle column lies on its sequence; without one, the summit."""
        return self._places(np.full(len(self.clusters), self.width // 2))

    @property
    def centres(self) -> NDArray[np.int64]:
        """Where the middle of each core lies on its sequence; without one, the summit."""
        return self._places(np.array([(c.core_start + c.core_end) // 2 for c in self.clusters]))

    @property
    def summit_offsets(self) -> NDArray[np.int64]:
        """How far downstream of the sequence's middle each core's lies, on the motif's strand."""
        return np.where(self.reverse, -1, 1) * (self.centres - self.sequences.lengths // 2)

    def _places(self, by_cluster: NDArray[np.int64]) -> NDArray[np.int64]:
        columns = np.array([0, *by_cluster])[self.labels]
        sites = self.starts + np.where(self.reverse, self.width - 1 - columns, columns)
        return np.where(self.labels > 0, sites, self.sequences.lengths // 2)

    def members(self, number: int) -> NDArray[np.int64]:
        return np.flatnonzero(self.labels == number)

    def aligned(self, number: int) -> NDArray[np.uint8]:
        """The base codes of a cluster's windows, a row per member, all on the motif's strand."""
        rows = self.members(number)
        return self.sequences.windows(rows, self.starts[rows], self.reverse[rows], self.width)
