"""Variants that add a part beside a motif's core, such as CTCF's M2 or the second half of a dimer.

These differ too little to pay as motifs of their own. So the motif's aligned sites are divided by
their flanks alone, and only where two halves of the peaks, each on its own, divide them alike.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import count_sites, cut_windows
from thicweed_core.base.sequences import N
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.component import Dna, softmax
from thicweed_core.model.refined.kernels.flanks import fit_part, flank_scores
from thicweed_core.model.refined.kinds import periodic_parts
from thicweed_core.model.refined.model import Extension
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
from thicweed_core.model.settings import SEARCHED_WHOLE
from thicweed_core.model.variants import ALIKE
from thicweed_core.motifs.alignment import align, profile


def find_extensions(dna: Dna, sites: Aligned, rng: Generator) -> list[Extension]:
    """The parts that come back, the plainest first. Each is sought among the sites still free."""
    sample = sites.subset(rng.permutation(len(sites))[:SEARCHED_WHOLE])
    counts = count_sites(dna.packed, sample.rows, sample.sites, dna.width)[:, :4]
    core = _core((profile(counts) ** 2).sum(axis=1)) - dna.width // 2
    if not len(core):
        return []
    room = dna.width - int(core[-1] + 1 - core[0])
    first = int(core[0]) - room
    windows = cut_windows(dna.packed, sample.rows, sample.sites, first, dna.width + room)
    windows[:, room : dna.width] = N
    found: list[Extension] = []
    while len(found) < dna.settings.max_clusters and (best := _next_part(windows, found)):
        start, weights, share, evidence = best
        seen = start + np.flatnonzero(weights.max(axis=1) > np.log(2))
        ends = first + min([room, *seen]), first + max([dna.width - 1, *seen])
        shift = -int(sum(ends) // 2) if dna.settings.shifts else 0
        evidence *= len(sites) / len(sample)
        found.append(Extension(first + start, weights, share, evidence, shift))
        windows = windows[
            _log_odds(windows[:, start : start + len(weights)].copy(), weights, share) < 0
        ]
    return found


def divide(
    dna: Dna, sites: Aligned, extensions: list[Extension]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Each site's likeliest extension, from 1, or 0 for none; and the probability of that."""
    log_odds = np.zeros((1 + len(extensions), len(sites)))
    for row, part in zip(log_odds[1:], extensions, strict=True):
        flanks = cut_windows(dna.packed, sites.rows, sites.sites, part.first, len(part.weights))
        row[:] = _log_odds(flanks, part.weights, part.share)
    return log_odds.argmax(axis=0), 1 / np.exp(log_odds - log_odds.max(axis=0)).sum(axis=0)


def _core(strengths: NDArray[np.float64]) -> NDArray[np.int64]:
    """The strong columns and the fainter ones next to them, whose letters depend on the core's."""
    is_faint = strengths < 2 / 3 * STRONG_COLUMN
    runs = is_faint.cumsum()
    return np.flatnonzero(np.isin(runs, runs[strengths > STRONG_COLUMN]) & ~is_faint)


def _next_part(
    windows: NDArray[np.uint8], found: list[Extension]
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
        is_known = any(_cosine(weights, other.weights) > ALIKE for other in found)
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
