"""Tell motifs from the other things that a mixture picks up: repeats, and mere GC content."""

import numpy as np
from numpy.random import Generator

from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined.component import Component, Peaks
from thicweed_core.clustering.refined.mixture import Mixture
from thicweed_core.clustering.repeats import kind_of
from thicweed_core.kernels.shares import sample_rows

COMPOSITION = "composition"  # counts as background, and is never reported
MEMBERS = 150
GC_SHARE = 0.7  # of a component's gain, if its GC profile alone is to explain it
CLEAR_PROFILE = 3.0  # the squared length of a profile with four fixed bases
NARROWEST_REPEAT = 30  # fitted columns


def classify(mixture: Mixture, motif: Component, rng: Generator) -> str:
    """One of the kinds of `repeats.kind_of`, or `COMPOSITION`."""
    peaks, posterior = mixture.rows.peaks, mixture.posterior(motif)
    chosen = sample_rows(posterior * (MEMBERS / (posterior.sum() + 1)), rng.random())
    if not len(chosen):
        return "motif"
    is_faint = (motif.profile**2).sum() < CLEAR_PROFILE
    if is_faint and _is_composition(mixture.around([motif], 2 * MEMBERS, rng)):
        return COMPOSITION
    return kind_of_sites(peaks, motif, peaks.best_sites(motif, mixture.rows.numbers[chosen]))


def kind_of_sites(peaks: Peaks, motif: Component, sites: Group) -> str:
    """A short motif stays one even if a repeat holds many of its sites; a split will part them."""
    kind = kind_of(sites, peaks.sequences)
    columns = np.count_nonzero(motif.scorer.weights.any(axis=1))
    return "motif" if kind == "repeat" and columns < min(NARROWEST_REPEAT, peaks.width) else kind


def _is_composition(trial: Mixture) -> bool:
    """Whether the trial's motif does nearly as well when it cannot tell G from C, or A from T."""
    (motif,) = trial.motifs
    factors = np.exp(motif.scorer.weights)
    blurred = trial.rows.peaks.seed(np.log((factors + factors[:, ::-1]) / 2), motif.scorer.density)
    without = trial.replaced([motif], [], 8).log_likelihood
    gain = trial.with_motifs([blurred], trial.shares, 8).log_likelihood - without
    return gain > GC_SHARE * (trial.log_likelihood - without) > 0
