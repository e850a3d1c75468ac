"""Motifs that lie only beside others: erase every known site, and search again."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import N
from thicweed_core.clustering.describe import describe, groups_of
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.layout import lay_out
from thicweed_core.clustering.pairs import find_pairs
from thicweed_core.clustering.refined.component import COMMON, MOTIF
from thicweed_core.clustering.refined.contrast import Contrast
from thicweed_core.clustering.refined.occurrences import SiteScan
from thicweed_core.clustering.refined.samples import SAMPLE, Samples
from thicweed_core.clustering.refined.search import Search
from thicweed_core.clustering.refined.selection import Selection
from thicweed_core.clustering.refined.tasks import Tasks
from thicweed_core.clustering.result import Cluster, Clustering, Occurrences
from thicweed_core.clustering.variants import are_variants
from thicweed_core.motifs.alignment import profile


def with_partners(found: Clustering, samples: Samples, tasks: Tasks) -> Clustering:
    """Add partners, occurrences and pairs. Peaks in repeats give rise to no partner or pair."""
    scan = SiteScan(samples)
    for cluster, members in zip(found.clusters, groups_of(found), strict=True):
        if cluster.kind == MOTIF:
            scan.add(cluster, members)
    known, sites, partners = list(scan.motifs), scan.occurrences(), []
    is_repeat = np.array([False, *(c.kind != MOTIF for c in found.clusters)])[found.labels]
    is_distinct = samples.is_distinct.copy()
    is_distinct[: len(is_repeat)] &= ~is_repeat
    samples = replace(samples, is_distinct=is_distinct)
    if known and found.settings.shifts and is_distinct.any():
        erased = replace(samples.with_codes(_erased(samples, sites)), null=scan.null)
        for partner, members in _search(found, known, erased, tasks):
            scan.add(partner, members)
            partners.append(partner)
    sites = scan.occurrences() if partners else sites
    strata = np.where(is_distinct, samples.peaks.background.strata, -1)[: len(is_repeat)]
    pairs = find_pairs(scan.motifs, sites, strata, found.sequences.lengths)
    return replace(found, partners=partners, occurrences=sites, pairs=pairs)


def _erased(samples: Samples, sites: Occurrences) -> NDArray[np.uint8]:
    sequences, widths = samples.peaks.sequences, sites.ends - sites.starts
    firsts = sequences.offsets[sites.rows] + sites.starts
    codes = sequences.codes.copy()
    codes[np.repeat(firsts - widths.cumsum() + widths, widths) + np.arange(widths.sum())] = N
    return codes


def _search(
    found: Clustering, known: list[Cluster], erased: Samples, tasks: Tasks
) -> list[tuple[Cluster, Group]]:
    # The hole that erasing leaves about the summit would make any pattern seem to mind its place.
    contrast = Contrast(erased.controls, by_position=False)
    search = Search(erased.searched(SAMPLE, tasks.rng), contrast, tasks)
    search.run(lambda _: None, thorough=False)
    settings, profiles = found.settings, [profile(c.size * c.motif.probabilities) for c in known]
    for motif in search.motifs:  # the weak sites of a known motif are still there
        if any(are_variants(each, motif.profile, settings) for each in profiles):
            motif.history.kind = COMMON
        profiles.append(motif.profile)
    if not search.motifs:
        return []
    is_placed = np.isin(found.labels, [cluster.number for cluster in known])
    groups = Selection(search, erased).run(extend=False).groups
    groups = [g for g in groups if g.kind == MOTIF and is_placed[g.rows].mean() > 0.5]
    described = (
        describe(lay_out([group], found.sequences, settings), found.sequences, settings)
        for group in sorted(groups, key=len, reverse=True)
    )
    return [
        (_as_partner(each.clusters[0], number), groups_of(each)[0])
        for number, each in enumerate(described, 1)
    ]


def _as_partner(cluster: Cluster, number: int) -> Cluster:
    motif = replace(cluster.motif, id=f"partner_{number}")
    return replace(cluster, number=number, motif=motif, group=0)
