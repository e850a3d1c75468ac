"""What users ask for: to cluster, to score the peaks in repeats, and to recluster."""

import logging
from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.parallel import Workers
from thicweed_core.base.progress import Report, status_line
from thicweed_core.base.sequences import Sequences
from thicweed_core.base.settings import settings_from
from thicweed_core.model.describe import describe, sites_of
from thicweed_core.model.inputs import (
    Source,
    inputs_of,
    path_of,
    read_controls,
    read_peaks,
    settled,
)
from thicweed_core.model.merging import merge_down, with_parts
from thicweed_core.model.result import Clustering
from thicweed_core.model.settings import Settings
from thicweed_core.model.stability import with_stability

log = logging.getLogger(__name__)


def cluster(
    sequences: Source,
    *,
    control: Source | None = None,
    method: str = Settings.method,
    window: int | None = Settings.window,
    max_clusters: int = Settings.max_clusters,
    seed: int = Settings.seed,
    stability: int = Settings.stability,
    split_threshold: float = Settings.split_threshold,
    min_rand: float = Settings.min_rand,
    pseudocount: float = Settings.pseudocount,
    shifts: bool = Settings.shifts,
    reverse_complements: bool = Settings.reverse_complements,
    partners: bool = Settings.partners,
    threads: int = 1,
    progress: bool = False,
) -> Clustering:
    """Sort peak sequences into clusters by their motifs. Raises `InputError` on bad input.

    Args:
        sequences: A FASTA file or a list of DNA strings, each centred on its peak's summit.
        control: Sequences of the same kind that the factor does not bind. Only motifs that are
            enriched over them are reported. The published method takes none.
        method: `refined`, a mixture model, or `published`, the algorithm of the 2018 paper.
        window: The width of a cluster's logo. By default it is a third of the median length, or
            all of it without `shifts`.
        max_clusters: The most clusters to report.
        seed: Of all random choices, which change no motif that the refined method finds in up to
            10,000 sequences. One seed gives one result on any number of threads.
        stability: How many samples of the peaks to cluster too, to see which clusters come back.
        split_threshold: The published method's T, the gain that a split needs.
        min_rand: The published method's r, the agreement that a split's repeats need.
        pseudocount: Added to each base of each column of a logo.
        shifts: Whether a site may lie anywhere. Turn it off for sequences that are aligned.
        reverse_complements: Whether a site may lie on either strand. Turn it off for RNA.
        partners: Whether the refined method searches on for motifs that other sites hid.
        threads: How many to use.
        progress: Whether to show a status line on a terminal.
    """
    settings = settings_from(locals(), Settings)
    if control is not None and method == "published":
        log.warning("The published method ignores controls. To use them, set method to refined.")
        control = None
    with Workers(threads) as workers, status_line(progress) as report:
        peaks, rows = read_peaks(sequences)
        settings = settled(settings, peaks.lengths[rows], path_of(sequences))
        controls = None if control is None else read_controls(control, peaks.lengths[rows])
        search = partial(_search, peaks, controls, workers, report)
        found = search(rows, settings)
        if stability:
            found = with_stability(found, rows, search)
        if found.model:
            from thicweed_core.model.likeness import with_predictor

            found = with_predictor(found, rows, controls, workers)
    return replace(found, inputs=inputs_of(sequences, control))


def with_repeats(clustering: Clustering, repeats: Source, threads: int = 1) -> Clustering:
    """Count the peaks that were left out for lying in repeats, and each motif's share of them."""
    (sequences, rows), model, motifs = read_peaks(repeats), clustering.model, clustering.motifs
    if model and motifs:
        from thicweed_core.model.refined.survey import survey

        with Workers(threads) as workers:
            ratios = survey(model.prepared(sequences, rows), rows, model.patterns, workers).ratios
        motifs = [
            replace(motif, share_in_repeats=scale.share(own).estimate)
            for motif, scale, own in zip(motifs, model.scales, ratios.T, strict=True)
        ]
    return replace(clustering, motifs=motifs, in_repeats=len(sequences))


def recluster(clustering: Clustering, *, max_clusters: int) -> Clustering:
    """Join the closest clusters, with no new search.

    No model stands behind a joined cluster, so its posteriors, q-values and figures from the
    controls are NaN. The found motifs and their sites stay as they are.

    Args:
        clustering: What `cluster` or `read_clustering` gave.
        max_clusters: The most clusters to keep.
    """
    settings = replace(clustering.settings, max_clusters=max_clusters)
    sequences, before = clustering.sequences, list(filter(len, sites_of(clustering)))
    groups = list(before)
    if settings.method == "refined":  # where repeats never take a place from a motif
        repeats = [group for group in groups if group.kind != "motif"]
        for group in repeats[::-1][: max(len(groups) - max_clusters, 0)]:
            log.warning("%d peaks of a %s go to cluster 0.", len(group), group.kind)
            groups.remove(group)
    groups = merge_down(groups, max_clusters, sequences, settings)
    moved = [group.rows for group in before if group not in groups]

    def still_true(values: NDArray[np.float64]) -> NDArray[np.float64]:
        values = values.copy()
        for rows in moved:
            values[rows] = np.nan
        return values

    merged = describe(groups, sequences, settings, still_true(clustering.posteriors))
    return replace(
        with_parts(merged, clustering),
        inputs=clustering.inputs,
        q_values=None if clustering.q_values is None else still_true(clustering.q_values),
        controls=clustering.controls,
        factor=clustering.factor,
        crowding=clustering.crowding,
        unreported=clustering.unreported,
        motifs=clustering.motifs,
        occurrences=clustering.occurrences,
        pairs=clustering.pairs,
        grammar=clustering.grammar,
        classes=clustering.classes,
        log_odds=clustering.log_odds,
        predicted_strengths=clustering.predicted_strengths,
        applied=clustering.applied,
        against=clustering.against,
        in_repeats=clustering.in_repeats,
    )


def _search(
    sequences: Sequences,
    controls: Sequences | None,
    workers: Workers,
    report: Report,
    rows: NDArray[np.int64],
    settings: Settings,
) -> Clustering:
    if settings.method == "refined":
        from thicweed_core.model.refined.method import cluster_refined

        return cluster_refined(sequences, rows, controls, settings, workers, report)
    from thicweed_core.base.kernels.scan import pack
    from thicweed_core.model.published.search import PublishedSearch

    groups = PublishedSearch(sequences, pack(sequences), settings).run(rows, workers, report)
    groups = merge_down(groups, settings.max_clusters, sequences, settings)
    return describe(groups, sequences, settings)
