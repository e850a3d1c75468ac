"""Where conditions read one motif differently."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.comparison.contrasts import BASE_SPREAD, Contrasts, contrast
from thicweed_core.analysis.comparison.peaks import Peaks
from thicweed_core.analysis.comparison.pool import Pool
from thicweed_core.analysis.comparison.result import Base
from thicweed_core.annotation.summary import DOUBTFUL_BELOW
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES, N
from thicweed_core.model.refined.tuning import FEWEST_MEMBERS
from thicweed_core.model.result import Cluster, Sites

FLANK = 5  # columns on each side of a core, whose bases are compared too
UNTESTED = "untested"

Logos = dict[str, Motif]


def compare_bases(
    pool: Pool, peaks: Peaks, conditions: list[str]
) -> tuple[list[Base], dict[int, Logos]]:
    """A row for each position of each cluster, and the logos of the conditions that took part."""
    rows: list[Base] = []
    tests, logos = [], {}
    for cluster in pool.clusters:
        sites = _telling(cluster, pool, peaks)
        logos[cluster.number], positions, test = _compare(cluster, sites, peaks, conditions)
        rows += positions
        tests.append(test)
    if not rows:
        return [], {}
    q_values, verdicts = Contrasts(*np.concatenate(tests, axis=-1)).judged()
    judged = zip(rows, q_values.tolist(), verdicts.tolist(), strict=True)
    return [r._replace(q_value=q, verdict=v) if r.base else r for r, q, v in judged], logos


def _compare(
    cluster: Cluster, sites: Sites, peaks: Peaks, conditions: list[str]
) -> tuple[Logos, list[Base], NDArray[np.float64]]:
    """One cluster's logos, its rows before they are judged, and the contrasts of those."""
    span = sites.starts - FLANK, sites.reverse, cluster.core.width + 2 * FLANK
    codes, nan = peaks.together.sequences.windows(sites.rows, *span), float("nan")
    design, columns = peaks.design.subset(sites.rows), np.arange(codes.shape[1])
    counts = np.zeros((len(conditions), len(columns), 4))
    for index in (present := np.unique(design.conditions)):
        own = codes[design.conditions == index]
        counts[index] = [np.bincount(column, minlength=5)[:4] for column in own.T]
    logos = {conditions[i]: Motif.from_counts(cluster.motif.id, counts[i]) for i in present}
    about = cluster.number, cluster.core.consensus
    blank = Base(*about, 0, nan, nan, UNTESTED, "", "", nan, nan, "")
    rows = [blank._replace(position=column - FLANK + 1) for column in columns.tolist()]
    if len(present) < 2:
        return logos, rows, np.full((2, 4, len(rows)), nan)

    usual = _shares(counts.sum(axis=0))
    outcomes = (np.where(codes == N, usual[:, base], codes == base) for base in range(4))
    by_base = [contrast(each, design, len(conditions), BASE_SPREAD) for each in outcomes]
    tests = Contrasts(*np.stack(by_base, axis=-2))  # (views, condition, other, bases, columns)
    shares = _shares(counts).swapaxes(1, 2)
    # The surest test; of equally sure ones, the largest gain.
    keys = shares - shares[:, None], tests.p_values[0], tests.p_value
    best = np.lexsort([key.reshape(-1, len(columns)) for key in keys], axis=0)[0]
    sides, others, bases = np.unravel_index(best, keys[0].shape[:-1])
    for column, side, against, base in zip(columns, sides, others, bases, strict=True):
        share, other = shares[[side, against], base, column].tolist()
        rows[column] = rows[column]._replace(
            difference=abs(share - other),
            base=BASES[base],
            condition=conditions[side],
            share=share,
            other_share=other,
            other=conditions[against],
        )
    changes, p_values = (each[:, sides, others, bases, columns] for each in tests)
    tried = 2 * len(present) * (len(present) - 1)  # four bases in each pair
    return logos, rows, np.array([changes, np.minimum(tried * p_values, 1)])


def _telling(cluster: Cluster, pool: Pool, peaks: Peaks) -> Sites:
    """The whole sites of the data sets in which most are real. Chance matches have other bases."""
    sites = pool.gauge.peaks.sites
    is_whole = (sites.motifs == cluster.number) & (sites.ends - sites.starts == cluster.core.width)
    sites = sites.subset(is_whole & peaks.together.is_distinct[sites.rows])
    datasets, readings = peaks.design.datasets[sites.rows], pool.readings[cluster.number - 1]
    is_real = np.bincount(datasets, minlength=len(readings)) >= FEWEST_MEMBERS
    is_real &= np.array([each.enrichment for each in readings]) >= DOUBTFUL_BELOW
    return sites.subset(is_real[datasets])


def _shares(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    return counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1)
