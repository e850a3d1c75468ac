"""How much a sequence looks like a peak rather than a control, by its sites and its words."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.shuffling import shuffled
from thicweed_core.base.kernels.words import WORDS, count_words, number_words
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import COMPLEMENT, Sequences, joined
from thicweed_core.model.predictor import Logo, Predictor
from thicweed_core.model.refined.model import Model
from thicweed_core.model.regression import fit_regression
from thicweed_core.model.result import Clustering

SAMPLED_BASES = 500_000  # of the peaks, and of the controls
FAINT = 0.1  # a likelihood ratio below which all mean the same: no site


def with_predictor(
    found: Clustering, rows: NDArray[np.int64], controls: Sequences | None, workers: Workers
) -> Clustering:
    """The clustering with a predictor, which is fitted to a sample of these rows."""
    assert found.model
    rng, both = np.random.default_rng(found.settings.seed), found.settings.reverse_complements
    peaks = _sample(found.sequences, rows, rng)
    others = _sample(controls, np.arange(len(controls)), rng) if controls else shuffled(peaks, rng)
    sample = joined([peaks, others])
    is_peak = np.arange(len(sample)) < len(peaks)
    features = site_features(found.model, sample, workers)
    regression = fit_regression(features, sample, is_peak, both_strands=both)
    logos = tuple(
        Logo(c.motif.id, c.kind, c.motif.probabilities, c.core_start, c.core_end, c.size)
        for c in found.clusters + found.motifs
    )
    return replace(found, predictor=Predictor(logos, _3mers(others, both), regression))


def log_odds(
    model: Model, predictor: Predictor, sequences: Sequences, workers: Workers
) -> NDArray[np.float64]:
    """Nats by which each sequence looks more like a peak than a control. None may be empty."""

    def of(given: Sequences) -> NDArray[np.float64]:
        return predictor.regression.log_odds(site_features(model, given, workers), given)

    if not model.settings.reverse_complements:
        return of(sequences)
    # In a sequence of even length, the two strands have their summits one base apart.
    offsets = sequences.offsets[-1] - sequences.offsets[::-1]
    opposite = Sequences(sequences.ids[::-1], COMPLEMENT[sequences.codes[::-1]], offsets)
    return (of(sequences) + of(opposite)[::-1]) / 2


def site_features(model: Model, sequences: Sequences, workers: Workers) -> NDArray[np.float64]:
    """By sequence, log likelihood ratios: of each pattern, and then of any cluster's."""
    dna = model.prepared(sequences, rows := np.arange(len(sequences)))
    ratios = workers.map(lambda p: dna.ratios(dna.seed(p.weights, p.density), rows), model.patterns)
    leading = zip(model.patterns[: model.clusters], ratios, strict=False)
    ratios.append(sum((p.shares.mean() * each for p, each in leading), np.zeros(len(rows))))
    return np.log(np.column_stack(ratios) + FAINT)


def _sample(sequences: Sequences, rows: NDArray[np.int64], rng: np.random.Generator) -> Sequences:
    rows = rng.permutation(rows)
    enough = np.searchsorted(sequences.lengths[rows].cumsum(), SAMPLED_BASES) + 1
    return sequences.take(np.sort(rows[:enough]))


def _3mers(sequences: Sequences, both_strands: bool) -> NDArray[np.float64]:
    words = number_words(sequences.codes, sequences.offsets)
    counts = count_words(words, sequences.offsets, np.ones(len(sequences)))[:WORDS]
    counts = counts.reshape(4, 4, 4, -1).sum(axis=3) + 1
    counts += both_strands * counts[::-1, ::-1, ::-1].T
    return counts / counts.sum()
