"""Tell motifs from the other things that a mixture picks up: repeats, and mere composition."""

from collections.abc import Iterator

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.base.sequences import encode
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.refined.component import (
    MOTIF,
    STRONG_COLUMN,
    TRACT,
    Component,
    Peaks,
    softmax,
)
from thicweed_core.clustering.refined.kernels.shares import sample_rows
from thicweed_core.clustering.refined.mixture import STEPS, Mixture
from thicweed_core.clustering.repeats import SAMPLE, kind_of

TRACT_BASES = ("A", "G", "AG", "GT", "CG", "AT")  # the other strand gives the rest
TRACT_WIDTH = 40  # longer than any site, so that no motif can pass for one
PERIODS = (2, 3)  # of tandem repeats and of codons; a period of 1 is a case of either
PERIODIC = 0.5  # of a pattern, lying in its period alone, makes it no site
WIDE = 30  # fitted columns, which only the longest sites reach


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
    return MOTIF if kind == "repeat" and len(motif.columns) < min(WIDE, peaks.width) else kind


def is_composition(mixture: Mixture, motif: Component, rng: Generator) -> bool:
    """Whether half of its gain comes from what no binding site is made of.

    That is a mere period in the bases, or in a wide pattern, a haze of faint columns.
    """
    peaks, weights = mixture.rows.peaks, motif.scorer.weights
    strengths = ((softmax(weights) - 0.25) ** 2).sum(axis=1)
    marked = np.flatnonzero(strengths >= strengths.max() / 10)
    # A few columns are periodic by chance, so a short pattern is blurred with its margins.
    spare = max(WIDE // 2 - int(marked[-1] - marked[0]), 0) // 2
    span = np.arange(max(marked[0] - spare, 0), min(marked[-1] + 1 + spare, len(weights)))
    blurs = [blur for left, blur in periodic_parts(weights, span) if left > PERIODIC / 2]
    is_wide = len(motif.columns) >= WIDE
    if not blurs and not is_wide:
        return False
    trial = mixture.around([motif], 2 * SAMPLE, rng)
    without = trial.replaced([motif], [], STEPS).log_likelihood

    def keeps_half(other: NDArray[np.float64]) -> bool:
        stand_in = trial.with_motifs([peaks.seed(other, motif.scorer.density)], trial.shares, STEPS)
        return stand_in.log_likelihood - without > PERIODIC * (trial.log_likelihood - without)

    clear = weights * (strengths[:, None] > STRONG_COLUMN / 2)
    return any(map(keeps_half, blurs)) or (is_wide and not keeps_half(clear))


def periodic_parts(
    weights: NDArray[np.float64], columns: NDArray[np.int64]
) -> Iterator[tuple[float, NDArray[np.float64]]]:
    """By period: the share of the strength that is left, and the weights, when these columns each
    become the mean of those in their phase.
    """
    shares = softmax(weights)
    for period in PERIODS:
        blurred = shares.copy()
        for phase in range(min(period, len(columns))):
            blurred[columns[phase::period]] = shares[columns[phase::period]].mean(axis=0)
        left, whole = (((each - 0.25) ** 2).sum() for each in (blurred, shares))
        yield left / (whole + 1e-12), np.log(4 * blurred)
