"""Each base's part in its peak's log odds."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import cut_windows
from thicweed_core.base.kernels.words import WORD, number_words
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.likeness import FAINT, site_features
from thicweed_core.model.refined.kernels.tiling import collect_hits
from thicweed_core.model.refined.model import Model
from thicweed_core.model.regression import Regression


def contributions(model: Model, fit: Regression, sequences: Sequences) -> NDArray[np.float64]:
    """Nats for each of `sequences.codes`, whose sum is the log odds over those of no site or word.

    A word's weight is shared among its letters. A pattern's is shared among its sites by their
    odds, and within each by how much better than the usual base each base fits.
    """
    dna, lengths = model.prepared(sequences, rows := np.arange(len(sequences))), sequences.lengths
    words = np.append(fit.words.mean(axis=0), 0)[number_words(sequences.codes, sequences.offsets)]
    nats = np.convolve(words, np.ones(WORD) / WORD)[WORD - 1 :]
    nats *= (fit.length / np.maximum(lengths, fit.length)).repeat(lengths)
    features = site_features(model, sequences, Workers(1)) - np.log(FAINT)
    terms = features * fit.features.mean(axis=0)
    for i, pattern in enumerate(model.patterns):
        scorer = dna.seed(pattern.weights, pattern.density).scorer
        own, sites, odds, _ = collect_hits(dna.packed, rows, dna.strata, scorer, FAINT)
        credits = terms[own, i] * odds / np.bincount(own, odds)[own]
        if i < model.clusters:  # its part in the term of any cluster
            anyone = FAINT * np.expm1(features[own, -1]) + 1e-12
            credits += terms[own, -1] * np.minimum(pattern.shares.mean() * odds / anyone, 1)
        width = len(pattern.weights)
        fits = np.pad(pattern.weights - pattern.weights.mean(axis=1)[:, None], [(0, 0), (0, 1)])
        fits = fits[np.arange(width), cut_windows(dna.packed, own, sites, -(width // 2), width)]
        fits *= (credits / fits.sum(axis=1).clip(1))[:, None]
        steps = np.outer(1 - 2 * (sites % 2), np.arange(width) - width // 2)
        places = (sequences.offsets[own] + sites // 2)[:, None] + steps
        nats += np.bincount(places[fits != 0], fits[fits != 0], len(nats))
    return nats
