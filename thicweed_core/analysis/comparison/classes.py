"""What shared and specific peaks hold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.comparison.experiments import Experiment
from thicweed_core.analysis.comparison.result import CLASSES, Comparison


class PeakClass(NamedTuple):
    """One data set's peaks of one class."""

    experiment: Experiment
    name: str
    rows: NDArray[np.int64]
    with_site: float  # the share that has a listed site
    site_score: float  # the median, in bits, of their best sites
    shares: list[float]  # by cluster
    signals: dict[str, float]  # the median of peak strength, and of each track near the site


def best_scores(comparison: Comparison) -> NDArray[np.float64]:
    """By peak, the score of its best site; NaN if it has none."""
    best = np.full(sum(each.size for each in comparison.experiments), np.nan)
    np.fmax.at(best, comparison.sites.rows, comparison.sites.scores)
    return best


def peak_classes(comparison: Comparison) -> Iterator[PeakClass]:
    """Those that have a peak. There are none without coordinates."""
    best = best_scores(comparison)
    for experiment in comparison.experiments if comparison.regions else ():
        rows, signals = comparison.rows_of(experiment), experiment.signals()
        if experiment.strengths is not None:
            signals = {"strength": experiment.strengths} | signals
        for name in CLASSES:
            inside = comparison.classes[rows] == name
            if len(own := rows[inside]):
                yield PeakClass(
                    experiment,
                    name,
                    own,
                    float(np.isfinite(best[own]).mean()),
                    _median(best[own]),
                    comparison.parts[own].mean(axis=0).clip(0, 1).tolist(),
                    {key: _median(values[inside]) for key, values in signals.items()},
                )


def _median(values: NDArray[np.float64]) -> float:
    known = values[~np.isnan(values)]
    return float(np.median(known)) if len(known) else np.nan
