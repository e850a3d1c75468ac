"""Turn aligned groups into a numbered, described clustering."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.repeats import kind_of
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import Settings
from thicweed_core.model.variants import group_leaders
from thicweed_core.motifs.alignment import core_of, profile


def describe(
    groups: list[Aligned],
    sequences: Sequences,
    settings: Settings,
    posteriors: NDArray[np.float64] | None = None,
) -> Clustering:
    """The clustering of these groups, numbered from 1 in `size_order`."""
    assert settings.window is not None
    size, width = len(sequences), settings.window
    labels, starts = np.zeros(size, np.int64), np.zeros(size, np.int64)
    reverse, scores = np.zeros(size, bool), np.full(size, np.nan)
    clusters, profiles = [], {}
    for number, group in enumerate((groups[i] for i in size_order(groups)), 1):
        counts = group.counts(sequences, width)
        smoothed = counts + settings.pseudocount
        probabilities = smoothed / smoothed.sum(axis=1, keepdims=True)
        labels[group.rows], starts[group.rows] = number, group.starts(width)
        reverse[group.rows] = group.reverse
        scores[group.rows] = group.scores(sequences, np.log2(4 * probabilities))
        core_start, core_end = core_of(counts)
        clusters.append(
            Cluster(
                number,
                Motif(f"cluster_{number}", probabilities, len(group)),
                core_start,
                core_end,
                group.kind
                or kind_of(group.shifted((width - core_start - core_end) // 2), sequences),
                gc=float(counts[:, 1:3].sum() / max(counts.sum(), 1)),
                evidence=group.evidence,
                control_share=group.control_share,
                enrichment=group.enrichment,
                q_value=group.q_value,
                group=number,
            )
        )
        if clusters[-1].kind == "motif":
            profiles[number] = profile(counts)
    numbers = list(profiles)
    for number, leader in zip(numbers, group_leaders([*profiles.values()], settings), strict=True):
        clusters[number - 1] = replace(clusters[number - 1], group=numbers[leader])
    if posteriors is None:
        posteriors = np.full(size, np.nan)
    return Clustering(sequences, settings, clusters, labels, starts, reverse, scores, posteriors)


def size_order(groups: list[Aligned]) -> list[int]:
    """Their indices, largest first; among equals, the one with the earlier sequence is first."""
    return sorted(range(len(groups)), key=lambda i: (-len(groups[i]), groups[i].rows.min()))


def sites_of(clustering: Clustering) -> list[Aligned]:
    """The inverse of `describe`."""
    sites = 2 * clustering.window_middles + clustering.reverse
    members = [clustering.members(cluster.number) for cluster in clustering.clusters]
    return [
        Aligned(rows, sites[rows], c.evidence, c.kind, c.control_share, c.q_value, c.enrichment)
        for rows, c in zip(members, clustering.clusters, strict=True)
    ]
