"""Compare result folders."""

from collections.abc import Iterator, Sequence

import numpy as np

from thicweed_core.analysis.comparison.bases import compare_bases
from thicweed_core.analysis.comparison.contrasts import REFERENCE, Contrasts, contrast
from thicweed_core.analysis.comparison.experiments import Experiment, read_experiments
from thicweed_core.analysis.comparison.peaks import Peaks, pool_peaks
from thicweed_core.analysis.comparison.pool import Pool, pool_motifs
from thicweed_core.analysis.comparison.result import Comparison, Difference, Share
from thicweed_core.annotation.summary import answer_of, listed
from thicweed_core.base.errors import StrPath
from thicweed_core.model.result import Sites


def compare(
    folders: Sequence[StrPath],
    *,
    names: Sequence[str] | None = None,
    conditions: Sequence[str] | None = None,
) -> Comparison:
    """Measure the motifs of several results in the peaks of each, and test what differs.

    Args:
        folders: Two or more that `thicweed cluster`, `write_clustering` or the workflow wrote.
        names: One for each data set. By default they are the folders' names.
        conditions: One for each data set. Those with the same are repeats of one experiment, whose
            spread then counts. By default each is a condition of its own.
    """
    experiments = read_experiments(folders, names, conditions)
    peaks, sides = pool_peaks(experiments), list(dict.fromkeys(e.condition for e in experiments))
    pool = pool_motifs(experiments, peaks)
    parts = np.zeros((len(peaks.trimmed), len(pool.clusters)))
    for column, readings in enumerate(pool.readings):
        parts[peaks.together.everyone, column] = np.concatenate([each.parts for each in readings])
    return Comparison(
        experiments,
        pool.clusters,
        *_shares(pool, peaks, experiments, sides),
        *compare_bases(pool, peaks, sides),
        _best_sites(pool.gauge.peaks.sites, peaks),
        parts,
        peaks.regions,
        peaks.classes,
        [*peaks.notes, *_notes(experiments)],
    )


def _shares(
    pool: Pool, peaks: Peaks, experiments: list[Experiment], conditions: list[str]
) -> tuple[list[Share], list[Difference]]:
    """The tests have one pattern and one scale for all. The shares shown must bear them out."""
    if not pool.clusters:
        return [], []
    together, sides = peaks.together, np.array([conditions.index(e.condition) for e in experiments])
    parts = np.transpose([pool.gauge.read(each.number).parts for each in pool.clusters])
    parts = parts[together.is_distinct[together.everyone]]
    tests = contrast(parts, peaks.design.subset(together.distinct), len(conditions))
    shares = np.array([[each.share.estimate for each in readings] for readings in pool.readings])
    means = np.array([shares[:, sides == side].mean(axis=1) for side in range(len(conditions))])
    changes = means[:, None] - means
    q_values, verdicts = Contrasts(
        np.r_[tests.changes, [changes]], np.r_[tests.p_values, tests.p_values[:1]]
    ).judged()
    verdicts = np.where(np.eye(len(conditions), dtype=bool)[..., None], REFERENCE, verdicts)
    changes = np.where(verdicts == REFERENCE, np.nan, changes)
    results = np.stack([changes, tests.changes[-1], q_values, verdicts], axis=-1, dtype=object)
    differences = [
        Difference(cluster.number, name, other, *results[i, j, column])
        for column, cluster in enumerate(pool.clusters)
        for i, name in enumerate(conditions)
        for j, other in enumerate(conditions[:i])
    ]
    rows = [
        Share(
            *(cluster.number, cluster.core.consensus, cluster.label, each.name, each.condition),
            *(round(reading.share.estimate * each.size), *reading.share, reading.control_share),
            *results[side, 1 - side if len(conditions) == 2 else 0, column],
        )
        for column, cluster in enumerate(pool.clusters)
        for each, side, reading in zip(experiments, sides, pool.readings[column], strict=True)
    ]
    return rows, differences


def _best_sites(sites: Sites, peaks: Peaks) -> Sites:
    """Of each motif in each peak, on the sequence as it was given."""
    sites = sites.subset(np.argsort(-sites.posteriors, kind="stable"))
    sites = sites.subset(np.unique([sites.rows, sites.motifs], axis=1, return_index=True)[1])
    trimmed = peaks.trimmed[sites.rows]
    return sites._replace(starts=sites.starts + trimmed, ends=sites.ends + trimmed)


def _notes(experiments: list[Experiment]) -> Iterator[str]:
    bare = [each.name for each in experiments if not answer_of(each.clustering).motifs]
    if 0 < len(bare) < len(experiments):
        yield f"No motif had been found in {listed(bare)}, so the others' motifs were sought there."
    for name, other in ((each.name, each.clustering.against) for each in experiments):
        if other and other not in (each.name for each in experiments):
            yield f"{name} was clustered against {other}, so a motif of both may be missing."
