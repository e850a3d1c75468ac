"""Measure a motif in a data set, by one rule whether or not the data set found it itself."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.inputs import read_peaks
from thicweed_core.model.refined.model import Model, Pattern
from thicweed_core.model.refined.samples import Samples, evenly
from thicweed_core.model.refined.shares import Scale
from thicweed_core.model.refined.survey import Survey, survey
from thicweed_core.model.refined.tiling import Tiling
from thicweed_core.model.refined.tuning import LEAST_NONE, PSEUDOCOUNTS, SAMPLE, STEPS
from thicweed_core.model.repeats import MOTIF
from thicweed_core.model.settings import Settings
from thicweed_core.model.share import Share


class Reading(NamedTuple):
    share: Share
    parts: NDArray[np.float64]  # by row of `everyone`: any peaks' share is the mean of theirs
    scale: Scale
    control_share: float  # these three are as in `Tested`
    enrichment: float
    p_value: float


class Gauge:
    """Patterns laid on the peaks and on the controls. They compete for the same bases."""

    def __init__(self, samples: Samples, patterns: Sequence[Pattern], workers: Workers) -> None:
        self.samples, self.patterns = samples, tuple(patterns)
        self.peaks = survey(samples.dna, samples.everyone, self.patterns, workers)
        motifs = np.array([each.motif for each in patterns], np.int64)
        self.rooms = Tiling.of(samples.dna, samples.everyone[:1], patterns, workers).rooms(motifs)
        self.null: Survey | None = None
        if samples.has_controls:
            self.null = survey(samples.dna, samples.null, self.patterns, workers)

    @classmethod
    def fitted(cls, samples: Samples, patterns: Sequence[Pattern], workers: Workers) -> "Gauge":
        """For patterns from elsewhere, whose rates are first fitted to these peaks."""
        rows = evenly(samples.distinct, SAMPLE)
        rates = Tiling.of(samples.dna, rows, patterns, workers).balanced(STEPS).rates
        patterns = [replace(p, rate=rate) for p, rate in zip(patterns, rates, strict=True)]
        return cls(samples, patterns, workers)

    def read(self, number: int) -> Reading:
        """Of the motif that the patterns with this number are forms of."""
        samples, null, ratios = self.samples, self.null, self.peaks.ratios[:, number - 1]
        distinct = ratios[samples.is_distinct[samples.everyone]]
        theirs = null.ratios[:, number - 1] if null else None
        scale = Scale.fit(distinct, theirs, samples.null_weights, self.rooms[number])
        ours, others = self.peaks.listed(number), (null or self.peaks).listed(number)
        tested = samples.site_test(samples.distinct, ours, others)
        return Reading(scale.share(distinct), scale.parts(ratios), scale, *tested[::-1])


def samples_of(peaks: Sequences, controls: Sequences | None, settings: Settings) -> Samples:
    return Samples.prepare(*read_peaks(peaks), controls, settings)


def laid_beside(model: Model | None, cores: Sequence[Motif], samples: Samples) -> list[Pattern]:
    """The patterns of motifs from elsewhere, numbered from 1, and then the data set's own.

    Alone, a loose motif would be credited with every tract and site that it resembles.
    """
    own = model.patterns if model and model.scales else ()
    return [pattern_of(core, samples, number) for number, core in enumerate(cores, 1)] + [
        replace(each, motif=each.motif and each.motif + len(cores))
        for each in own
        if each.motif or each.kind != MOTIF
    ]


def pattern_of(motif: Motif, samples: Samples, number: int = 1) -> Pattern:
    """The pattern of a core from anywhere, as expected about the summits of these peaks."""
    dna = samples.dna
    usual = dna.background.words.sum(axis=(1, 2))[dna.strata[samples.distinct]].sum(axis=0)
    counts = motif.sites * motif.probabilities * usual.sum() / usual
    weights = np.log((counts + PSEUDOCOUNTS / 4) / (motif.sites + PSEUDOCOUNTS / 4))
    weights = np.pad(weights, [(motif.width, motif.width), (0, 0)])
    return Pattern(weights, dna.summit_density, MOTIF, LEAST_NONE, np.zeros(0), motif=number)
