"""One set of clusters, from the logos of several clusterings."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.summary import holds_site, is_partner, name_of
from thicweed_core.base.motif import Motif
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import Settings
from thicweed_core.model.variants import ALIKE, group_leaders
from thicweed_core.motifs.alignment import Alignment, align, profile

FLANK = 5  # columns on each side of a core, whose bases are compared too


@dataclass(eq=False)
class _Pooled:
    first: Cluster  # the one with the largest share, which gives the core
    counts: NDArray[np.float64]
    members: list[tuple[int, Cluster]] = field(default_factory=list)  # by their clusterings

    def is_apart_from(self, source: int, cluster: Cluster) -> bool:
        """Whether a clustering has told this cluster from one that is here already."""
        rivals = [each for index, each in self.members if index == source and not is_partner(each)]
        return bool(rivals) and not is_partner(cluster)


def pooled_settings(clusterings: Sequence[Clustering]) -> Settings:
    """A window that holds every core with its flanks, and the freedom that any search had."""
    both_strands = any(found.settings.reverse_complements for found in clusterings)
    window = max(found.width for found in clusterings) + 2 * FLANK
    return replace(Settings(), reverse_complements=both_strands, window=window)


def pooled_clusters(
    clusterings: Sequence[Clustering], settings: Settings, *, repeats: bool = False
) -> list[Cluster]:
    """Every motif of any of them, or every repeat, largest share first and with its core centred.

    Alike motifs become one, unless they are two clusters of one clustering.
    """
    assert settings.window is not None
    everyone = [
        (i, each)
        for i, found in enumerate(clusterings)
        for each in found.clusters + found.partners
        if each.size and holds_site(each) != repeats
    ]
    everyone.sort(key=lambda pair: -pair[1].size / len(clusterings[pair[0]].labels))
    pool: list[_Pooled] = []
    for source, cluster in everyone:
        counts = _centred(cluster, settings.window)
        fits = [
            (align(profile(each.counts), profile(counts), both_strands=both), each)
            for each in pool
            for both in [settings.reverse_complements]
            if not each.is_apart_from(source, cluster)
        ]
        best, home = max(fits, key=lambda fit: fit[0].cosine, default=(None, None))
        if best and home and best.cosine >= ALIKE:
            home.counts += _placed(counts, best)
        else:
            pool.append(home := _Pooled(cluster, counts))
        home.members.append((source, cluster))
    leaders = group_leaders([profile(each.counts) for each in pool], settings)
    return [_cluster(pool[i], i + 1, leader + 1) for i, leader in enumerate(leaders)]


def _centred(cluster: Cluster, width: int) -> NDArray[np.float64]:
    counts = cluster.size * cluster.motif.probabilities
    counts = np.pad(counts, ((0, width - len(counts)), (0, 0)))
    shift = (width - cluster.core.width) // 2 - cluster.core_start
    return _placed(counts, Alignment(0, 0, shift, False))


def _placed(counts: NDArray[np.float64], placing: Alignment) -> NDArray[np.float64]:
    width = len(counts)
    padded = np.pad(np.flip(counts) if placing.reverse else counts, ((width, width), (0, 0)))
    return padded[width - placing.shift :][:width]


def _cluster(pooled: _Pooled, number: int, group: int) -> Cluster:
    first, members = pooled.first, [each for _, each in pooled.members]
    start = (len(pooled.counts) - first.core.width) // 2
    totals, usual = pooled.counts.sum(axis=1, keepdims=True), pooled.counts.sum(axis=0)
    missing, usual = totals.max() - totals, usual + usual[::-1]  # beyond the logos' ends
    return Cluster(
        number,
        Motif.from_counts(f"cluster_{number}", pooled.counts + missing * usual / usual.sum()),
        start,
        start + first.core.width,
        first.kind,
        first.gc,
        group=group,
        label=next(filter(None, map(name_of, members)), ""),
        own=any(each.own for each in members) or first.own,
    )
