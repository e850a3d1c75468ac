"""Compare result folders."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from thicweed_core.analysis.comparison.bases import compare_bases
from thicweed_core.analysis.comparison.contrasts import REFERENCE, Contrasts, contrast, interval
from thicweed_core.analysis.comparison.experiments import Experiment, read_experiments
from thicweed_core.analysis.comparison.peaks import SHUFFLES, Peaks, pool_peaks
from thicweed_core.analysis.comparison.pool import pooled_clusters, pooled_settings
from thicweed_core.analysis.comparison.result import Comparison, Difference, Share
from thicweed_core.analysis.comparison.sorting import Sorted, Sorter
from thicweed_core.annotation.summary import holds_site, listed
from thicweed_core.base.errors import StrPath
from thicweed_core.model.result import Occurrences


def compare(
    folders: Sequence[StrPath],
    *,
    names: Sequence[str] | None = None,
    conditions: Sequence[str] | None = None,
) -> Comparison:
    """Sort the peaks of several results under one set of clusters, and test what differs.

    Args:
        folders: Two or more that `thicweed cluster`, `write_clustering` or the workflow wrote.
        names: One for each data set. By default they are the folders' names.
        conditions: One for each data set. Those with the same are repeats of one experiment, whose
            spread then counts. By default each is a condition of its own.
    """
    return compare_experiments(read_experiments(folders, names, conditions))


def compare_experiments(experiments: list[Experiment]) -> Comparison:
    clusterings = [each.clustering for each in experiments]
    settings = pooled_settings(clusterings)
    peaks = pool_peaks(experiments, settings)
    repeats = pooled_clusters(clusterings, settings, repeats=True)
    found = Sorter(peaks, repeats).sort(pooled_clusters(clusterings, settings))
    found = _numbered(found, peaks.size)
    conditions = list(dict.fromkeys(each.condition for each in experiments))
    return Comparison(
        experiments,
        [each.cluster for each in found],
        *_shares(found, peaks, experiments, conditions),
        *compare_bases(found, peaks, conditions),
        _sites(found, peaks),
        peaks.regions,
        peaks.classes,
        peaks.notes + _without_motifs(experiments) + _set_against(experiments),
    )


def _numbered(found: list[Sorted], peaks: int) -> list[Sorted]:
    """Numbered from 1 as they stand, with each one's peaks as its size."""
    numbers = {each.cluster.number: number for number, each in enumerate(found, 1)}
    numbered = []
    for number, each in enumerate(found, 1):
        size = int(np.count_nonzero(each.members.rows < peaks))
        motif = replace(each.cluster.motif, id=f"cluster_{number}", sites=size)
        group = numbers[each.cluster.group]
        cluster = replace(each.cluster, number=number, motif=motif, group=group)
        numbered.append(each._replace(cluster=cluster))
    return numbered


def _shares(
    found: list[Sorted], peaks: Peaks, experiments: list[Experiment], conditions: list[str]
) -> tuple[list[Share], list[Difference]]:
    if not found:
        return [], []
    holds, anywhere = np.zeros((2, len(peaks.dna.sequences), len(found)), bool)
    for column, each in enumerate(found):
        holds[each.members.rows, column] = anywhere[each.anywhere, column] = True
    holds, shuffles = np.split(holds, [peaks.size])
    design, distinct = peaks.design, peaks.is_distinct
    tested = np.flatnonzero(distinct)
    tests, lax = (
        contrast(x[tested], design.subset(tested), len(conditions)) for x in (holds, anywhere)
    )
    # Nor may a change rest on one experiment's summits being the more exact.
    q_values, verdicts = Contrasts._make(
        np.r_[a, b[:1]] for a, b in zip(tests, lax, strict=True)
    ).judged()
    means = np.array([holds[design.conditions == i].mean(axis=0) for i in range(len(conditions))])
    verdicts = np.where(np.eye(len(conditions), dtype=bool)[..., None], REFERENCE, verdicts)
    changes = np.where(verdicts == REFERENCE, np.nan, means[:, None] - means)
    results = changes, tests.changes[-1], q_values, verdicts
    differences = [
        Difference(each.cluster.number, name, other, *(r[i, j, column].item() for r in results))
        for column, each in enumerate(found)
        for i, name in enumerate(conditions)
        for j, other in enumerate(conditions[:i])
    ]
    rows = []
    for index, experiment in enumerate(experiments):
        own, side = design.datasets == index, conditions.index(experiment.condition)
        shares, against = holds[own].mean(axis=0), 1 - side if len(conditions) == 2 else 0
        columns = (
            holds[own].sum(axis=0),
            shares,
            *interval(shares, distinct[own].sum()),
            shuffles[index * SHUFFLES :][:SHUFFLES].mean(axis=0),
            *(each[side, against] for each in results),
        )
        for (cluster, *_), *values in zip(found, *(c.tolist() for c in columns), strict=True):
            about = cluster.number, cluster.core.consensus, cluster.label
            rows.append(Share(*about, experiment.name, experiment.condition, *values))
    return sorted(rows, key=lambda row: row.cluster), differences


def _sites(found: list[Sorted], peaks: Peaks) -> Occurrences:
    width, lengths = peaks.dna.width, peaks.dna.sequences.lengths
    columns = [[np.zeros(0, kind) for kind in (int, str, int, int, bool, float, float)]]
    for cluster, members, bits, *_ in found:
        sites = members.subset(real := members.rows < peaks.size)
        ends = sites.places(np.array([cluster.core_start, cluster.core_end - 1]), width)
        ends = ends.clip(0, lengths[sites.rows, None] - 1) + peaks.trimmed[sites.rows, None]
        ids, unknown = np.full(len(sites), cluster.motif.id), np.full(len(sites), np.nan)
        span = ends.min(axis=1), ends.max(axis=1) + 1
        columns.append([sites.rows, ids, *span, sites.reverse, bits[real], unknown])
    every = Occurrences(*map(np.concatenate, zip(*columns, strict=True)))
    order = np.argsort(every.rows, kind="stable")
    return Occurrences._make(column[order] for column in every)


def _without_motifs(experiments: list[Experiment]) -> list[str]:
    names = [
        each.name for each in experiments if not any(map(holds_site, each.clustering.clusters))
    ]
    if not names or len(names) == len(experiments):
        return []
    return [f"No motif had been found in {listed(names)}, so the others' motifs were sought there."]


def _set_against(experiments: list[Experiment]) -> list[str]:
    return [
        f"{each.name} was clustered against {other}, so a motif that they share may be missing."
        for each in experiments
        if (other := each.clustering.against) and other not in (e.name for e in experiments)
    ]
