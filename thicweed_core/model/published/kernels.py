"""The inner loops of the published method: give each sequence in turn a cluster and a window."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import (
    FINEST_SCALE,
    FORBIDDEN,
    Packed,
    first_site,
    predictive_weights,
    scan,
    table_for,
    tally,
)
from thicweed_core.base.sequences import N

_TIE = 1e-9  # nats


class State(NamedTuple):
    """Sweeps change all but `rows` in place."""

    rows: NDArray[np.int64]
    labels: NDArray[np.int64]
    sites: NDArray[np.int64]
    counts: NDArray[np.float64]  # (clusters, W, 5)


@kernel
def sampling_sweep(
    packed: Packed,
    allowed: NDArray[np.int16],
    state: State,
    order: NDArray[np.int64],
    batch: int,
    pseudocount: float,
    noise: NDArray[np.int16],
    draws: NDArray[np.int64],
) -> None:
    """Draw a window for each cluster by Equation 2, and take the cluster where it is likelier.

    The best site after adding Gumbel `noise` is such a draw. Each sequence and cluster reads the
    noise from its own place in `draws`. A whole batch leaves the counts before any of it is
    scored, so one table serves it all.
    """
    rows, labels, sites, counts = state
    scores, bonus = np.empty(2 * packed.longest + LANES, np.int16), allowed.copy()
    best = np.empty(batch)
    for start in range(0, len(order), batch):
        chosen = order[start : start + batch]
        for i in chosen:
            tally(packed, rows[i], sites[i], -1.0, counts[labels[i]])
        best[:] = -np.inf
        for cluster in range(len(counts)):
            table = table_for(predictive_weights(counts[cluster], pseudocount))
            coarser = np.int16(np.log2(FINEST_SCALE / table.scale))
            for place, i in enumerate(chosen):
                own_noise = noise[draws[cluster, i] :]
                for site in range(len(bonus)):
                    bonus[site] = allowed[site] + (own_noise[site] >> coarser)
                peak = scan(packed, rows[i], table, bonus, scores)
                site = first_site(scores, peak)
                score = (peak - bonus[_in_bonus(packed, rows[i], site)]) / table.scale
                if score > best[place]:
                    best[place], labels[i], sites[i] = score, cluster, site
        for i in chosen:
            tally(packed, rows[i], sites[i], 1.0, counts[labels[i]])


@kernel
def greedy_sweep(
    packed: Packed,
    allowed: NDArray[np.int16],
    state: State,
    order: NDArray[np.int64],
    batch: int,
    pseudocount: float,
) -> None:
    """Move each sequence to its likeliest cluster and window.

    Tables that are made once for a batch propose the best window but the present one. The move is
    made if Equation 2 bears it out, without the sequence itself. So Equation 1 only ever rises,
    and sweeps come to an end.
    """
    rows, labels, sites, counts = state
    scores, bonus = np.empty(2 * packed.longest + LANES, np.int16), allowed.copy()
    proposed = np.empty((len(counts), batch), np.int64)
    for start in range(0, len(order), batch):
        chosen = order[start : start + batch]
        for cluster in range(len(counts)):
            table = table_for(predictive_weights(counts[cluster], pseudocount))
            for place, i in enumerate(chosen):
                present = _in_bonus(packed, rows[i], sites[i])
                if labels[i] == cluster:
                    bonus[present] = FORBIDDEN
                site = first_site(scores, scan(packed, rows[i], table, bonus, scores))
                bonus[present] = allowed[present]
                is_allowed = allowed[_in_bonus(packed, rows[i], site)] == 0
                proposed[cluster, place] = site if is_allowed else sites[i]
        for place, i in enumerate(chosen):
            tally(packed, rows[i], sites[i], -1.0, counts[labels[i]])
            best = _log_odds(packed, rows[i], sites[i], counts[labels[i]], pseudocount)
            for cluster in range(len(counts)):
                site = proposed[cluster, place]
                score = _log_odds(packed, rows[i], site, counts[cluster], pseudocount)
                if score > best + _TIE:
                    best, labels[i], sites[i] = score, cluster, site
            tally(packed, rows[i], sites[i], 1.0, counts[labels[i]])


@kernel
def own_scores(packed: Packed, state: State, pseudocount: float) -> NDArray[np.float64]:
    rows, labels, sites, counts = state
    scores = np.empty(len(rows))
    for i in range(len(rows)):
        tally(packed, rows[i], sites[i], -1.0, counts[labels[i]])
        scores[i] = _log_odds(packed, rows[i], sites[i], counts[labels[i]], pseudocount)
        tally(packed, rows[i], sites[i], 1.0, counts[labels[i]])
    return scores


@inner
def _in_bonus(packed: Packed, row: int, site: int) -> int:
    length = packed.offsets[row + 1] - packed.offsets[row]
    return site + 2 * (packed.longest // 2 - length // 2)


@inner
def _log_odds(
    packed: Packed, row: int, site: int, counts: NDArray[np.float64], pseudocount: float
) -> float:
    """The logarithm of Equation 2, over 1/4 for each base."""
    start, end = packed.offsets[row], packed.offsets[row + 1]
    step = 1 - 2 * (site % 2)
    first = start + site // 2 - step * (len(counts) // 2)
    total, odds = 0.0, 1.0
    for column in range(len(counts)):
        at, own = first + step * column, np.uint64(column)
        code = packed.codes[np.uint64(at)] if start <= at < end else N
        if code < N:
            bases = counts[own, 0] + counts[own, 1] + counts[own, 2] + counts[own, 3]
            count = counts[own, np.uint64(code if step > 0 else 3 - code)]
            odds *= (count + pseudocount) / (bases / 4 + pseudocount)
        if column % 32 == 31:  # before the product can underflow
            total, odds = total + np.log(odds), 1.0
    return total + np.log(odds)
