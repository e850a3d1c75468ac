"""Variants that add a part beside a motif's core, such as CTCF's M2 or the second half of a dimer.

These differ too little to pay as motifs of their own. So the motif's aligned sites are divided by
their flanks alone, and only where two halves of the peaks, each on its own, divide them alike.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import count_sites, cut_windows
from thicweed_core.base.sequences import N
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.candidates import Candidate
from thicweed_core.model.refined.component import Dna, softmax
from thicweed_core.model.refined.kernels.flanks import fit_part, flank_scores
from thicweed_core.model.refined.kinds import periodic_parts
from thicweed_core.model.refined.model import Pattern, moved
from thicweed_core.model.refined.splits import telling_subsets
from thicweed_core.model.refined.tuning import (
    FEWEST_MEMBERS,
    LEAST_AGREEMENT,
    LEAST_FOLD,
    MARGIN,
    MOTIF_COST,
    PART_GAIN,
    PERIODIC,
    PSEUDOCOUNTS,
    STEPS,
    STRONG_COLUMN,
    WAIVED,
    WORD,
)
from thicweed_core.model.repeats import MOTIF, kind_of
from thicweed_core.model.settings import SEARCHED_WHOLE
from thicweed_core.model.variants import ALIKE
from thicweed_core.motifs.alignment import align, profile


def extensions_of(
    dna: Dna, parent: Candidate, sites: Aligned
) -> list[tuple[Candidate, NDArray[np.int64]]]:
    """A candidate for each part that comes back, the plainest first, with the rows that hold it."""
    sample = sites.subset(np.arange(0, len(sites), 1 + len(sites) // SEARCHED_WHOLE))
    counts = count_sites(dna.packed, sample.rows, sample.sites, dna.width)[:, :4]
    core = _core((profile(counts) ** 2).sum(axis=1)) - dna.width // 2
    if not len(core):
        return []
    room = dna.width - int(core[-1] + 1 - core[0])
    first = int(core[0]) - room
    windows = cut_windows(dna.packed, sample.rows, sample.sites, first, dna.width + room)
    windows[:, room : dna.width] = N
    parts, found, rows = list[NDArray[np.float64]](), [], sample.rows
    while len(parts) < dna.settings.max_clusters and (best := _next_part(windows, parts)):
        start, weights, share, evidence = best
        seen = start + np.flatnonzero(weights.max(axis=1) > np.log(2))
        ends = first + min([room, *seen]), first + max([dna.width - 1, *seen])
        shift = -int(sum(ends) // 2) if dna.settings.shifts else 0
        holds = _log_odds(windows[:, start : start + len(weights)].copy(), weights, share) >= 0
        share *= len(rows) / len(sample)
        pattern = extended(parent.pattern, weights[:, :4], first + start, shift, share)
        kind = kind_of(
            sample.subset(np.isin(sample.rows, rows[holds])).shifted(shift), dna.sequences
        )
        evidence *= parent.sites / len(sample)
        child = Candidate(replace(pattern, kind=kind), share * parent.sites, False, evidence)
        child.refits_left = 0  # it could loosen into a motif that no test has seen
        found.append((child, rows[holds]))
        parts.append(weights)
        windows, rows = windows[~holds], rows[~holds]
    return found


def extended(parent: Pattern, part: NDArray, first: int, shift: int, share: float) -> Pattern:
    """The pattern with a part from `first` bases past its middle, all moved right by `shift`."""
    width = len(parent.weights)
    weights = np.pad(parent.weights, ((width, width), (0, 0)))
    weights[width + width // 2 + first :][: len(part)] += part
    weights, density = weights[width - shift :][:width], moved(parent.density, -shift)
    odds = share / (1 - share) / LEAST_FOLD
    return Pattern(weights, density, MOTIF, share * parent.rate, odds * parent.shares, parent.fee)


def _core(strengths: NDArray[np.float64]) -> NDArray[np.int64]:
    """The strong columns and the fainter ones next to them, whose letters depend on the core's."""
    is_faint = strengths < 2 / 3 * STRONG_COLUMN
    runs = is_faint.cumsum()
    return np.flatnonzero(np.isin(runs, runs[strengths > STRONG_COLUMN]) & ~is_faint)


def _next_part(
    windows: NDArray[np.uint8], found: list[NDArray[np.float64]]
) -> tuple[int, NDArray[np.float64], float, float] | None:
    for holders, word in telling_subsets(windows, np.ones(len(windows))):
        start = max(word.start - (WORD + MARGIN), 0)
        flanks = windows[:, start : word.stop + (WORD + MARGIN)].copy()
        halves = [(flanks[half::2].copy(), holders[half::2].astype(float)) for half in range(2)]
        fits = [fit_part(*half, np.log(LEAST_FOLD), PSEUDOCOUNTS, 2 * STEPS) for half in halves]
        divisions = [_log_odds(flanks, part, share) > 0 for part, _, share in fits]
        gains = [_gain(flanks, *fit) for (flanks, _), fit in zip(halves, fits[::-1], strict=True)]
        members = len(flanks) * (fits[0][2] + fits[1][2]) / 2
        weights = (fits[0][0] + fits[1][0]) / 2
        parts = periodic_parts(weights[:, :4], np.arange(len(weights)))
        if any(left > PERIODIC for left, _ in parts):
            continue
        # A part that has come back already needs less at another spacing.
        is_known = any(_cosine(weights, other) > ALIKE for other in found)
        needed = PART_GAIN * (1 - is_known * WAIVED) * max(members, FEWEST_MEMBERS)
        if sum(gains) > needed + MOTIF_COST and adjusted_rand(*divisions) >= LEAST_AGREEMENT:
            return start, weights, members / len(flanks), sum(gains)
    return None


def _cosine(first: NDArray[np.float64], second: NDArray[np.float64]) -> float:
    leanings = np.zeros((2, WORD + 2 * (WORD + MARGIN), 4))
    for leaning, weights in zip(leanings, (first, second), strict=True):
        leaning[: len(weights)] = softmax(weights[:, :4]) - 0.25
    return align(*leanings).cosine


def _log_odds(flanks: NDArray[np.uint8], weights: NDArray, share: float) -> NDArray[np.float64]:
    """A site pays to hold a part, or the part would fade until it took in all."""
    return flank_scores(flanks, weights) + np.log(share / (1 - share)) - np.log(LEAST_FOLD)


def _gain(flanks: NDArray[np.uint8], part: NDArray, rest: NDArray, share: float) -> float:
    """The log likelihood of two classes over that of one."""
    mixed = np.logaddexp(np.log(share) + flank_scores(flanks, part), np.log1p(-share))
    return float((mixed + flank_scores(flanks, rest)).sum())
