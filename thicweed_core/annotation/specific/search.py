"""A second, small search: of the peaks that few factors share, against other factors' like them."""

from dataclasses import asdict, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.specific.compendium import Others
from thicweed_core.annotation.specific.limits import FEWEST_PEAKS
from thicweed_core.model.api import cluster
from thicweed_core.model.inputs import FEWEST_CONTROLS
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import PUBLISHED_ONLY

MOST_PEAKS = 1200  # enough for a site in one of 30
CONTROLS_PER_PEAK = 2
MOST_MOTIFS = 4

Numbers = NDArray[np.int64]


def search_against_others(found: Clustering, crowding: Numbers, others: Others) -> list[Cluster]:
    """The motifs of the less crowded half of the peaks."""
    rng = np.random.default_rng(found.settings.seed)
    rows = _least(crowding, min(len(crowding) // 2, MOST_PEAKS), rng)
    controls = _as_crowded(others.crowding, crowding[rows], rng)
    if len(rows) < FEWEST_PEAKS or len(controls) < FEWEST_CONTROLS:
        return []
    settings = replace(
        found.settings, method="refined", max_clusters=MOST_MOTIFS, stability=0, partners=False
    )
    chosen = {name: each for name, each in asdict(settings).items() if name not in PUBLISHED_ONLY}
    peaks = found.sequences.take(np.sort(rows))
    return cluster(peaks, control=others.sample.take(controls), **chosen).clusters


def _least(values: Numbers, count: int, rng: np.random.Generator) -> Numbers:
    """The rows of the lowest values. Chance decides among equals."""
    return np.argsort(values + rng.random(len(values)))[:count]


def _as_crowded(theirs: Numbers, ours: Numbers, rng: np.random.Generator) -> Numbers:
    """Rows of `theirs` that are no more crowded than ours, or else the least crowded."""
    return _least(np.maximum(theirs, ours.max(initial=0)), CONTROLS_PER_PEAK * len(ours), rng)
