"""Tell motifs from repeats, and offer the background the tracts that real DNA is full of."""

import numpy as np
from numpy.random import Generator

from thicweed_core.base.sequences import encode
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined.component import MOTIF, TRACT, Component, Peaks
from thicweed_core.clustering.refined.kernels.shares import sample_rows
from thicweed_core.clustering.refined.mixture import Mixture
from thicweed_core.clustering.repeats import FAMILY_COLUMNS, SAMPLE, kind_of

TRACT_BASES = ("A", "G", "AG", "GT", "CG", "AT")  # the other strand gives the rest
TRACT_WIDTH = 40


def tracts(peaks: Peaks) -> list[Component]:
    """Stretches anywhere in which some bases are twice as likely, in no order."""
    width = min(TRACT_WIDTH, peaks.width)
    found = []
    for bases in TRACT_BASES:
        weights = np.zeros((peaks.width, 4))
        weights[(peaks.width - width) // 2 :][:width, encode(bases)] = np.log(2)
        found.append(peaks.seed(weights, np.ones_like(peaks.context.exposure)))
        found[-1].history.kind = TRACT
    return found


def classify(mixture: Mixture, motif: Component, rng: Generator) -> str:
    """One of the kinds of `repeats.kind_of`, from a sample of the members."""
    peaks, posterior = mixture.rows.peaks, mixture.posterior(motif)
    chosen = sample_rows(posterior * (SAMPLE / (posterior.sum() + 1)), rng.random())
    if not len(chosen):
        return MOTIF
    return kind_of_sites(peaks, motif, peaks.best_sites(motif, mixture.rows.numbers[chosen]))


def kind_of_sites(peaks: Peaks, motif: Component, sites: Group) -> str:
    """A short motif stays one even if a repeat holds many of its sites; a split will part them."""
    kind = kind_of(sites, peaks.sequences)
    columns = np.count_nonzero(motif.scorer.weights.any(axis=1))
    return MOTIF if kind == "repeat" and columns < min(FAMILY_COLUMNS - 4, peaks.width) else kind
