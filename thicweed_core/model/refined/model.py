"""The fitted model: plain values, which hold nothing of the sequences that they were fitted to."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.refined.background import Background
from thicweed_core.model.settings import Settings


@dataclass(frozen=True, eq=False)
class Pattern:
    """A motif or a repeat."""

    weights: NDArray[np.float64]  # (W, 4) nats by which it reweights the background
    density: NDArray[np.float64]  # over offsets from the summit, which is the middle entry
    shares: NDArray[np.float64]  # of the peaks, by stratum
    kind: str
    fee: float  # nats by which it must win a peak; the more like a larger motif, the higher


@dataclass(frozen=True, eq=False)
class Extension:
    """A part that some of a motif's sites have beside the core."""

    first: int  # where the part starts, in bases downstream of the site's middle
    weights: NDArray[np.float64]  # (columns, 5) log odds against the sites that lack it
    share: float  # of the motif's sites
    evidence: float  # nats that it adds on sites left out of its fit
    shift: int  # that centres core and part together


@dataclass(frozen=True, eq=False)
class Variant:
    """One cluster: the sites of a pattern that hold an extension, or those that hold none."""

    pattern: Pattern
    extension: Extension | None = None
    reverse: bool = False  # whether the cluster's logo reads the pattern's other strand
    shift: int = 0  # and how many columns further right it then lies


@dataclass(frozen=True, eq=False)
class Core:
    """What finds the sites of a cluster or a partner, wherever they lie."""

    id: str
    kind: str  # motif or microsatellite
    weights: NDArray[np.float64]  # (W, 4) nats, laid out as the logo; 0 outside the core
    start: int
    end: int
    least_score: float  # nats at which a site in a peak is likelier real than not
    null_scores: NDArray[np.float64]  # of the sites in unbound DNA that reach LEAST_RATIO
    null_bases: int  # of that DNA


@dataclass(frozen=True, eq=False)
class Model:
    settings: Settings
    background: Background
    has_controls: bool
    variants: tuple[Variant, ...]  # cluster n is entry n - 1
    rivals: tuple[Pattern, ...]  # repeats that are not reported; their peaks go to cluster 0
    null_odds: NDArray[np.float64]  # of a site, in a sample of unbound sequences
    cores: tuple[Core, ...] = ()  # of the clusters but repeat families, and then of the partners

    @property
    def patterns(self) -> list[Pattern]:
        return [variant.pattern for variant in self.variants if variant.extension is None]
