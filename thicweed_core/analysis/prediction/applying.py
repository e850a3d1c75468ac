"""Sort new sequences into a model's clusters, and measure its motifs in them."""

import logging
import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.fitted import Fitted, Result, fitted_of
from thicweed_core.base.kernels.copies import find_copies
from thicweed_core.base.parallel import Workers
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.describe import describe
from thicweed_core.model.inputs import Source, inputs_of, read_peaks
from thicweed_core.model.likeness import log_odds
from thicweed_core.model.pairs import with_pairs
from thicweed_core.model.refined.calls import Scores, assign
from thicweed_core.model.refined.survey import Survey, survey, with_q_values
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.share import Share

log = logging.getLogger(__name__)

UNLIKE_LENGTH = 1.5  # times longer or shorter than the fitted peaks

# What was measured on the fitted peaks and their controls says nothing of other sequences.
_OF_THE_FIT = ("evidence", "stability", "control_share", "enrichment", "q_value")


def apply_model(result: Result, sequences: Source, *, threads: int = 1) -> Clustering:
    """Sort new sequences into a result's clusters, which keep their numbers, labels and logos.

    A cluster may stay empty. The found motifs get their sites and shares in the new sequences.
    `log_odds` says how much each sequence looks like a peak.

    Args:
        result: A clustering of the refined method, or its folder.
        sequences: A FASTA file or a list of DNA strings, each centred on its peak's summit.
        threads: How many to use.
    """
    return apply_fitted(fitted_of(result), sequences, threads)


def apply_fitted(fitted: Fitted, source: Source, threads: int) -> Clustering:
    model, (sequences, rows) = fitted.model, read_peaks(source)
    usual, length = fitted.predictor.regression.length, np.median(sequences.lengths[rows])
    if not 1 / UNLIKE_LENGTH <= length / usual <= UNLIKE_LENGTH:
        log.warning(
            f"These sequences have about {length:,.0f} bp, and the model was fitted to {usual:,.0f}"
            " bp. Shares, q-values and log odds are not comparable with that run's."
        )
    size = len(sequences)
    found = replace(
        describe([], sequences, model.settings),
        inputs=inputs_of(source),
        database=fitted.database,
        factor=fitted.factor,
        model=model,
        predictor=fitted.predictor,
        applied=fitted.source,
    )
    dna, odds = model.prepared(sequences, rows), np.full(size, np.nan)
    with Workers(threads) as workers:
        surveyed = survey(dna, rows, model.patterns, workers)
        scores = Scores(dna, rows, surveyed.sites, workers)
        members, posteriors, q_values = assign(model, scores, size)
        odds[rows] = log_odds(model, fitted.predictor, sequences.take(rows), workers)
        if strength := fitted.predictor.strength:
            ranker, nats = replace(fitted.predictor, regression=strength.regression), odds * np.nan
            nats[rows] = log_odds(model, ranker, sequences.take(rows), workers)
            found = replace(found, predicted_strengths=strength.at(nats))
    is_distinct = np.zeros(size, bool)
    is_distinct[rows] = ~find_copies(sequences, rows)
    found = replace(
        found,
        clusters=[_place(*each, found) for each in zip(fitted.clusters, members, strict=True)],
        motifs=[_measured(each, fitted, surveyed, is_distinct[rows]) for each in fitted.motifs],
        occurrences=with_q_values(surveyed.sites, model, sequences.lengths.sum()),
        posteriors=posteriors,
        q_values=q_values,
        log_odds=odds,
    )
    return with_pairs(found, np.where(is_distinct, dna.strata, -1))


def _place(cluster: Cluster, sites: Aligned, found: Clustering) -> Cluster:
    """Enter the members in the clustering's arrays. Returns the cluster as they make it."""
    rows, gc = sites.rows, math.nan
    if len(rows):
        found.labels[rows], found.starts[rows] = cluster.number, sites.starts(found.width)
        found.reverse[rows] = sites.reverse
        found.scores[rows] = sites.scores(found.sequences, np.log2(4 * cluster.motif.probabilities))
        counts = sites.counts(found.sequences, found.width)
        gc = float(counts[:, 1:3].sum() / max(counts.sum(), 1))
    return replace(_resized(cluster, len(rows)), gc=gc)


def _resized(cluster: Cluster, size: int) -> Cluster:
    unknown: dict = dict.fromkeys(_OF_THE_FIT, math.nan)
    return replace(cluster, motif=replace(cluster.motif, sites=size), **unknown)


def _measured(
    motif: Cluster, fitted: Fitted, surveyed: Survey, is_distinct: NDArray[np.bool_]
) -> Cluster:
    """The motif with its share of the new sequences, which a model of format 1 cannot tell."""
    index, holders = motif.number - 1, len(surveyed.holders(motif.number))
    share, size = Share(), holders
    if scales := fitted.model.scales:
        share = scales[index].share(surveyed.ratios[is_distinct, index])
        size = max(round(share.estimate * len(is_distinct)), 1)
    sites = np.count_nonzero(surveyed.sites.motifs == motif.number)
    return replace(_resized(motif, size), share=share, sites_per_peak=sites / max(holders, 1))
