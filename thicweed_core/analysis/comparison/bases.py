"""Where conditions read one motif differently."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.comparison.contrasts import Contrasts, contrast
from thicweed_core.analysis.comparison.peaks import Peaks
from thicweed_core.analysis.comparison.pool import FLANK
from thicweed_core.analysis.comparison.result import Base
from thicweed_core.analysis.comparison.sorting import Sorted
from thicweed_core.annotation.summary import DOUBTFUL_BELOW
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES, N
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.tuning import FEWEST_MEMBERS

UNTESTED = "untested"

Logos = dict[str, Motif]


def compare_bases(
    found: list[Sorted], peaks: Peaks, conditions: list[str]
) -> tuple[list[Base], dict[int, Logos]]:
    """A row for each position of each cluster, and the logos of the conditions that took part."""
    rows: list[Base] = []
    tests, logos = [], {}
    for each in found:
        logos[each.cluster.number], positions, test = _compare(each, peaks, conditions)
        rows += positions
        tests.append(test)
    if not rows:
        return [], {}
    q_values, verdicts = Contrasts(*np.concatenate(tests, axis=-1)).judged()
    judged = zip(rows, q_values.tolist(), verdicts.tolist(), strict=True)
    return [r._replace(q_value=q, verdict=v) if r.base else r for r, q, v in judged], logos


def _compare(
    found: Sorted, peaks: Peaks, conditions: list[str]
) -> tuple[Logos, list[Base], NDArray[np.float64]]:
    """One cluster's logos, its rows before they are judged, and the contrasts of those."""
    cluster, sites, nan = found.cluster, _telling(found.read, peaks), float("nan")
    span = slice(cluster.core_start - FLANK, cluster.core_end + FLANK)
    codes = sites.windows(peaks.dna.sequences, peaks.dna.width)[:, span]
    design, columns = peaks.design.subset(sites.rows), np.arange(codes.shape[1])
    counts = np.zeros((len(conditions), len(columns), 4))
    for index in (present := np.unique(design.conditions)):
        own = codes[design.conditions == index]
        counts[index] = [np.bincount(column, minlength=5)[:4] for column in own.T]
    logos = {conditions[i]: Motif.from_counts(cluster.motif.id, counts[i]) for i in present}
    blank = Base(cluster.number, cluster.core.consensus, 0, nan, nan, UNTESTED, "", "", nan, nan)
    rows = [blank._replace(position=column - FLANK + 1) for column in columns.tolist()]
    if len(present) < 2:
        return logos, rows, np.full((2, 4, len(rows)), nan)

    usual = _shares(counts.sum(axis=0))
    outcomes = (np.where(codes == N, usual[:, base], codes == base) for base in range(4))
    by_base = [contrast(each, design, len(conditions)) for each in outcomes]
    tests = Contrasts(*np.stack(by_base, axis=-2))  # (views, conditions, bases, columns)
    ours, theirs = _shares(counts), _shares(counts.sum(axis=0) - counts)
    # The surest test; of equally sure ones, the largest gain.
    keys = (theirs - ours).swapaxes(1, 2), tests.p_values[0], tests.p_value
    best = np.lexsort([key.reshape(-1, len(columns)) for key in keys], axis=0)[0]
    sides, bases = np.divmod(best, 4)
    for column, side, base in zip(columns, sides, bases, strict=True):
        share, other = ours[side, column, base].item(), theirs[side, column, base].item()
        rows[column] = rows[column]._replace(
            difference=abs(share - other),
            base=BASES[base],
            condition=conditions[side],
            share=share,
            other_share=other,
        )
    changes, p_values = (each[:, sides, bases, columns] for each in tests)
    tried = 4 * (len(present) if len(present) > 2 else 1)
    return logos, rows, np.array([changes, np.minimum(tried * p_values, 1)])


def _telling(sites: Aligned, peaks: Peaks) -> Aligned:
    """The sites of the data sets in which most are real. Chance matches have other bases."""
    sites, held, by_chance = peaks.tally(sites)
    is_real = held >= np.maximum(DOUBTFUL_BELOW * by_chance, FEWEST_MEMBERS)
    return sites.subset(is_real[peaks.design.datasets[sites.rows]])


def _shares(counts: NDArray[np.float64]) -> NDArray[np.float64]:
    return counts / np.maximum(counts.sum(axis=-1, keepdims=True), 1)
