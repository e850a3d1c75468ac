"""Tell motifs from the other things that a mixture picks up: repeats, and mere composition."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import encode
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.component import Component, Dna, softmax
from thicweed_core.model.refined.kernels.shares import sample_rows
from thicweed_core.model.refined.mixture import Mixture
from thicweed_core.model.refined.model import Pattern
from thicweed_core.model.refined.tuning import (
    FIXED_LETTERS,
    PERIODIC,
    PERIODS,
    STEPS,
    TRACT_BASES,
    WIDE,
    WORD,
)
from thicweed_core.model.repeats import MOTIF, REPEAT, SAMPLE, kind_of


def tracts(dna: Dna) -> list[Component]:
    """Stretches anywhere in which some bases are twice as likely, in no order."""
    width = min(WIDE, dna.width)
    found = []
    for bases in TRACT_BASES:
        weights = np.zeros((dna.width, 4))
        weights[(dna.width - width) // 2 :][:width, encode(bases)] = np.log(2)
        found.append(dna.seed(weights))
    return found


def classify(mixture: Mixture, motif: Component) -> str:
    """One of the kinds of `repeats.kind_of`, from a sample of the members."""
    dna, posterior = mixture.rows.dna, mixture.posterior(motif)
    chosen = sample_rows(posterior * (SAMPLE / (posterior.sum() + 1)))
    if not len(chosen):
        return MOTIF
    sites = dna.best_sites(motif, mixture.rows.numbers[chosen])
    return _kind_of_sites(dna, motif.scorer.weights, sites)


def kind_of_pattern(dna: Dna, pattern: Pattern, sites: Aligned) -> str:
    """A short site is a motif whatever DNA it lies in, unless that is one repeat family."""
    kind = _kind_of_sites(dna, pattern.weights, sites)
    return kind if kind == REPEAT or np.ptp(pattern.core) >= WIDE else MOTIF


def is_tract(pattern: Pattern, *, is_further: bool) -> bool:
    """Whether it is no word, or fixes none and has much of its strength in a period.

    Less will do for a wide pattern, and for that of a further search, where no tract competes.
    """
    bits = np.sort(2 + (pattern.logo * np.log2(pattern.logo)).sum(axis=1))
    least = PERIODIC**2 if is_further or np.ptp(pattern.span) > WIDE else PERIODIC
    parts = periodic_parts(pattern.weights, _blurred_columns(pattern.weights))
    is_faint = bits[-FIXED_LETTERS:].mean() < 1
    return np.ptp(pattern.core) < WORD or (is_faint and any(left > least for left, _ in parts))


def _kind_of_sites(dna: Dna, weights: NDArray[np.float64], sites: Aligned) -> str:
    """A short motif stays one even if a repeat holds many of its sites; a split will part them."""
    kind, columns = kind_of(sites, dna.sequences), weights.any(axis=1).sum()
    return MOTIF if kind == REPEAT and columns < min(WIDE, dna.width) else kind


def mere_period(mixture: Mixture, motif: Component) -> NDArray[np.float64] | None:
    """Its weights blurred to a period in the bases, if those gain nearly as much. Else None."""
    dna, weights = mixture.rows.dna, motif.scorer.weights
    parts = periodic_parts(weights, _blurred_columns(weights))
    blurs = [blur for left, blur in parts if left > 1 - PERIODIC]
    if not blurs:
        return None
    trial = mixture.around([motif], 2 * SAMPLE)
    without = trial.replaced([motif], [], STEPS).log_likelihood
    stand_ins = ([dna.seed(blur, motif.scorer.density)] for blur in blurs)
    gains = [trial.with_motifs(s, trial.shares, STEPS).log_likelihood - without for s in stand_ins]
    is_periodic = max(gains) > PERIODIC * (trial.log_likelihood - without)
    return blurs[int(np.argmax(gains))] if is_periodic else None


def _blurred_columns(weights: NDArray[np.float64]) -> NDArray[np.int64]:
    """A few columns are periodic by chance, so a short pattern is blurred with its margins."""
    strengths = ((softmax(weights) - 0.25) ** 2).sum(axis=1)
    marked = np.flatnonzero(strengths >= strengths.max() / 10)
    spare = max(WIDE // 2 - int(marked[-1] - marked[0]), 0) // 2
    return np.arange(max(marked[0] - spare, 0), min(marked[-1] + 1 + spare, len(weights)))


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
