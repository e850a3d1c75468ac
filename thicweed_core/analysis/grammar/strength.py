"""What makes a peak strong. Strengths count by their ranks alone, so they may be signed."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import Sequences
from thicweed_core.base.statistics import SMALLEST_P, benjamini_hochberg, midranks
from thicweed_core.model.grammar import Term
from thicweed_core.model.likeness import site_features
from thicweed_core.model.predictor import Strength
from thicweed_core.model.regression import fit_regression
from thicweed_core.model.result import Clustering, motif_id

Values = NDArray[np.float64]

FEWEST_PEAKS = 10  # that hold a motif, for it to be tested
MOST_PEAKS = 30_000
WORD_SPREAD = 0.05  # words tell less of a peak's strength than of whether it is one


def with_strength(found: Clustering, strengths: Values, workers: Workers) -> Clustering:
    """`strengths` has one for each sequence, or NaN. Nothing is done unless they differ."""
    assert found.model and found.predictor and found.samples
    rows = found.samples.distinct[np.isfinite(strengths[found.samples.distinct])]
    rows = np.sort(np.random.default_rng(found.settings.seed).permutation(rows)[:MOST_PEAKS])
    values, peaks = strengths[rows], found.sequences.take(rows)
    if len(rows) < 2 * FEWEST_PEAKS or not np.ptp(values):
        return found
    ranks, features = midranks(values) / len(rows), site_features(found.model, peaks, workers)
    both = found.settings.reverse_complements
    fit = fit_regression(features, peaks, ranks, both_strands=both, word_spread=WORD_SPREAD)
    predicted, centred = midranks(fit.log_odds(features, peaks)), ranks - 0.5
    agreement = (predicted * centred).mean() / (predicted.std() * centred.std() + 1e-12)
    terms = [_term("sequence", "", "", values, agreement, len(rows) ** -0.5)]
    terms += _effects(found, rows, peaks, values)
    q_values = benjamini_hochberg(np.array([each.q_value for each in terms])).tolist()
    terms = [each._replace(q_value=q) for each, q in zip(terms, q_values, strict=True)]
    quantiles = np.quantile(values, np.linspace(0, 1, 101))
    return replace(
        found,
        grammar=found.grammar._replace(strength=terms),
        predictor=replace(found.predictor, strength=Strength(fit, quantiles)),
    )


def _effects(found: Clustering, rows: NDArray, peaks: Sequences, values: Values) -> Iterator[Term]:
    """Least squares on normal scores: all motifs' terms at once, and then each pair beside them."""
    scores = np.fromiter(map(NormalDist().inv_cdf, (midranks(values) / len(rows)).tolist()), float)
    gc = np.add.reduceat(np.isin(peaks.codes, (1, 2)), peaks.offsets[:-1], dtype=int)
    gc, terms, held = gc / peaks.lengths, {}, {}
    for number in (each.number for each in found.motifs if each.kind == "motif"):
        counts, best = (each[rows] for each in _sites_of(found, number))
        has, name = counts > 0, motif_id(number)
        if has.sum() >= FEWEST_PEAKS:
            quality = has * (best - best[has].mean()) / (best[has].std() + 1e-9)
            terms[name, "site"], held[name] = (has, has), has
            terms[name, "further_site"] = counts - has, counts > 1
            terms[name, "quality"] = quality, has
    columns = [column for column, _ in terms.values()]
    design = np.column_stack([*columns, np.ones(len(rows)), gc, gc**2, np.log(peaks.lengths)])
    inverse = np.linalg.inv(design.T @ design + 1e-6 * np.eye(design.shape[1]))
    effects = inverse @ (design.T @ scores)
    rest = scores - design @ effects
    variance = rest @ rest / max(len(rows) - design.shape[1], 1)
    for i, ((name, term), (_, own)) in enumerate(terms.items()):
        if min(own.sum(), 1 / inverse[i, i]) >= FEWEST_PEAKS / 2:
            yield _term(term, name, "", values[own], effects[i], (variance * inverse[i, i]) ** 0.5)
    for name, other in combinations(held, 2):
        own = np.flatnonzero(held[name] & held[other])
        shared = design[own].sum(axis=0)
        if (weight := len(own) - shared @ inverse @ shared) >= FEWEST_PEAKS / 2:
            effect, error = rest[own].sum() / weight, (variance / weight) ** 0.5
            yield _term("together", name, other, values[own], effect, error)


def _sites_of(found: Clustering, number: int) -> tuple[NDArray[np.int64], Values]:
    """By sequence: how many sites of this motif are listed, and the bits of the best."""
    assert found.occurrences
    sites = found.occurrences.subset(found.occurrences.motifs == number)
    np.maximum.at(best := np.zeros(len(found.labels)), sites.rows, sites.scores)
    return np.bincount(sites.rows, minlength=len(best)), best


def _term(term: str, motif: str, other: str, values: Values, effect: float, error: float) -> Term:
    """With its p-value for a q-value."""
    p_value = max(math.erfc(abs(effect) / (error + 1e-12) / math.sqrt(2)), SMALLEST_P)
    figures = float(np.median(values)), round(float(effect), 4), round(float(error), 4)
    return Term(term, motif, other, len(values), *figures, p_value)
