"""Sort new sequences into a model's clusters."""

import logging
import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.fitted import Fitted, Result, fitted_of
from thicweed_core.base.kernels.copies import find_copies
from thicweed_core.base.parallel import Workers
from thicweed_core.io.files import checksum
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.inputs import Source, path_of, read_peaks
from thicweed_core.model.likeness import log_odds
from thicweed_core.model.pairs import find_pairs
from thicweed_core.model.refined.calls import Scores, assign
from thicweed_core.model.refined.occurrences import occurrences, scan_core
from thicweed_core.model.repeats import MOTIF, REPEAT
from thicweed_core.model.result import Cluster, Clustering, Occurrences

log = logging.getLogger(__name__)

UNLIKE_LENGTH = 1.5  # times longer or shorter than the fitted peaks

# What was measured on the fitted peaks and their controls says nothing of other sequences.
_OF_THE_FIT = ("evidence", "stability", "control_share", "enrichment", "q_value")


def apply_model(result: Result, sequences: Source, *, threads: int = 1) -> Clustering:
    """Sort new sequences into a result's clusters, which keep their numbers, labels and logos.

    A cluster may stay empty. `log_odds` says how much each sequence looks like a peak.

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
    size, path = len(sequences), path_of(source)
    found = Clustering(
        sequences,
        model.settings,
        clusters=[],
        labels=np.zeros(size, np.int64),
        starts=np.zeros(size, np.int64),
        reverse=np.zeros(size, bool),
        scores=np.full(size, np.nan),
        posteriors=np.ones(size),
        inputs=[{"path": str(path), "sha256": checksum(path)}] if path else [],
        database=fitted.database,
        factor=fitted.factor,
        model=model,
        predictor=fitted.predictor,
        applied=fitted.source,
    )
    with Workers(threads) as workers:
        scores = Scores.of(model, sequences, rows, workers)
        members, posteriors, q_values = assign(model, scores, size)
        for cluster, sites in zip(fitted.motifs, members, strict=False):
            found.clusters.append(_place(cluster, sites, found))
        odds = np.full(size, np.nan)
        odds[rows] = log_odds(model, fitted.predictor, sequences.take(rows), workers)
        found = replace(found, posteriors=posteriors, q_values=q_values, log_odds=odds)
        return _with_partners(found, fitted, scores, members) if model.settings.partners else found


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


def _with_partners(
    found: Clustering, fitted: Fitted, scores: Scores, members: list[Aligned]
) -> Clustering:
    cores, dna, rows = list(fitted.model.cores), scores.dna, scores.rows
    own = {cluster.motif.id: sites for cluster, sites in zip(found.clusters, members, strict=True)}
    hits = scores.workers.map(lambda core: scan_core(core, dna, rows, own.get(core.id)), cores)
    sites = occurrences(cores, hits, dna, rows)
    partners = [
        _resized(partner, len(np.unique(sites.rows[sites.motifs == partner.motif.id])))
        for partner in fitted.motifs[len(members) :]
    ]
    motifs = [each for each in found.clusters + partners if each.kind == MOTIF]
    of_motifs = np.isin(sites.motifs, [each.motif.id for each in motifs])
    paired = Occurrences._make(column[of_motifs] for column in sites)
    strata = np.where(_is_free(found, rows), dna.strata, -1)
    pairs = find_pairs(motifs, paired, strata, found.sequences.lengths) if of_motifs.any() else []
    return replace(found, partners=partners, occurrences=sites, pairs=pairs)


def _is_free(found: Clustering, rows: NDArray[np.int64]) -> NDArray[np.bool_]:
    """Copies and repeats give rise to no pair."""
    is_free = np.zeros(len(found.labels), bool)
    is_free[rows] = ~find_copies(found.sequences, rows)
    return is_free & ~np.isin(found.labels, [c.number for c in found.clusters if c.kind == REPEAT])
