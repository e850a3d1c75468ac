"""The share of peaks that hold a motif beyond what the controls give, with no threshold.

A sequence's *signal* is its chance of holding a site, at a fixed prior. The share is where the
peaks' mean signal lies between that of sequences with no site and that of sequences with one.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.refined.kernels.shares import best_factor
from thicweed_core.model.refined.tuning import (
    BLOCKED,
    GENEROSITY,
    PSEUDOCOUNTS,
    RAREST,
    UNSEEN_ERROR,
)
from thicweed_core.model.share import Share

Values = NDArray[np.float64]

_Z = 1.96  # standard errors, for 95%


@dataclass(frozen=True, eq=False)
class Scale:
    """What a motif's likelihood ratios mean."""

    prior: float
    absent: float  # the mean signal with no site
    present: float  # and with one
    absent_error: float  # their standard errors
    present_error: float

    @classmethod
    def fit(cls, ratios: Values, controls: Values | None, weights: Values, room: float) -> "Scale":
        """From the ratios of peaks and of controls, whose `weights` match them to the peaks.

        Other motifs' sites leave a peak only `room` of a control's places for a chance site.
        """
        chances = chances_of(ratios)
        odds = min(GENEROSITY * max(float(chances.mean()), PSEUDOCOUNTS / len(ratios)), 3)
        prior = odds / (1 + odds)
        signals = _signals(ratios, prior)
        present, present_error = _mean(signals, chances + RAREST**2)
        absent, absent_error = _mean(signals, 1 - chances + RAREST**2)
        absent *= 1 - 1 / (1 + (1 - chances).sum())  # where all hold a site, none tells of chance
        contrast = max(present - absent, RAREST)
        if controls is not None:
            absent, absent_error = _mean(_signals(controls, prior), weights)
            absent = 1 - (1 - absent) ** (room**BLOCKED)
        return cls(prior, absent, max(present, absent + contrast / 2), absent_error, present_error)

    def parts(self, ratios: Values) -> Values:
        """By sequence, a number whose mean over any of them is their share."""
        return (_signals(ratios, self.prior) - self.absent) / (self.present - self.absent)

    def share(self, ratios: Values) -> Share:
        parts, size = self.parts(ratios), len(ratios)
        share = min(max(float(parts.mean()), 0), 1)
        errors = (1 - share) * self.absent_error, share * self.present_error
        variance = (parts.var() + 1 / size) / size
        variance += sum((error / (self.present - self.absent)) ** 2 for error in errors)
        unseen = share * (1 - self.present + self.absent)  # only the matrix tells of these
        margin = _Z * math.sqrt(variance + (UNSEEN_ERROR * unseen) ** 2)
        return Share(share, max(share - margin, 0), min(share + margin, 1))


def chances_of(ratios: Values) -> Values:
    """By sequence, the chance that it holds a site, at the share that fits these ratios best."""
    return _signals(ratios, min(max(best_factor(ratios - 1, 1.0), RAREST), 1 - RAREST))


def _signals(ratios: Values, prior: float) -> Values:
    return prior * ratios / (1 - prior + prior * ratios)


def _mean(values: Values, weights: Values) -> tuple[float, float]:
    """The weighted mean, and its standard error."""
    weights = weights / weights.sum()
    mean = float((weights * values).sum())
    return mean, math.sqrt(((weights * (values - mean)) ** 2).sum())
