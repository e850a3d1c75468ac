"""Sum over all ways to lay sites on a sequence so that none overlaps another.

A *hit* is a place where a site may lie. Hits come in order of their ends, on one axis along which
all sequences are laid, and each has the odds of a site there against bare background.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import LANES, at_least, load, lowest_bit
from thicweed_core.base.kernels.scan import Packed, scan
from thicweed_core.model.refined.kernels.posterior import LARGEST_LOG, Scorer

Numbers = NDArray[np.int64]
Values = NDArray[np.float64]


@kernel
def collect_hits(
    packed: Packed, rows: Numbers, strata: Numbers, scorer: Scorer, least: float
) -> tuple[Numbers, Numbers, Values, Values]:
    """Each place that adds `least` or more to a row's likelihood ratio.

    Returns its index in `rows`, its site, what it adds, and the nats of its bases alone.
    """
    _, _, table, bonus, running_bonus, log_means = scorer
    scores = np.empty(2 * packed.longest + LANES, np.int16)
    room = 16 * len(rows) + len(scores)
    while True:  # arrays that grew inside the loop over rows would slow it by half
        indices, sites = np.empty(room, np.int64), np.empty(room, np.int64)
        odds, nats = np.empty(room), np.empty(room)
        found, length, first, places = 0, -1, 0, 0.0
        for index in range(len(rows)):
            row = rows[index]
            if length != packed.offsets[row + 1] - packed.offsets[row]:
                length = packed.offsets[row + 1] - packed.offsets[row]
                first = packed.longest // 2 - length // 2
                places = np.log(running_bonus[first + length] - running_bonus[first])
            usual = log_means[strata[row]]
            needed = min(max(np.ceil((np.log(least) + usual + places) * table.scale), -16e3), 32e3)
            if scan(packed, row, table, bonus, scores) < needed:
                continue
            for block in range(0, 2 * length, LANES):
                lanes = at_least(load(scores, block), np.int16(needed))
                while lanes:
                    site, at = block + lowest_bit(lanes), min(found, room - 1)
                    indices[at], sites[at] = index, site
                    odds[at] = np.exp(min(scores[site] / table.scale - usual - places, LARGEST_LOG))
                    nats[at] = (scores[site] - bonus[2 * first + site]) / table.scale - usual
                    found, lanes = found + 1, lanes & (lanes - 1)
        if found <= room:
            return indices[:found], sites[:found], odds[:found], nats[:found]
        room = found


@kernel
def tile(starts: Numbers, ends: Numbers, odds: Values) -> tuple[Values, Values, Numbers]:
    """By hit: the chance that it is a site, `skips` and `clear`.

    Of the tilings by the hits up to this one, `skips` is the share that leave it out. The others
    go on with only the first `clear` hits. Shares cannot overflow, as sums of odds would.
    """
    skips, clear = np.empty(len(odds)), np.empty(len(odds), np.int64)
    for hit in range(len(odds)):
        earlier, weight = hit, odds[hit]
        while earlier > 0 and ends[earlier - 1] > starts[hit]:
            earlier -= 1
            weight *= skips[earlier]
        skips[hit], clear[hit] = 1 / (1 + weight), earlier
    posteriors, reached = np.empty(len(odds)), np.zeros(len(odds) + 1)
    reached[-1] = 1.0
    for hit in range(len(odds) - 1, -1, -1):
        posteriors[hit] = reached[hit + 1] * (1 - skips[hit])
        reached[clear[hit]] += posteriors[hit]
        reached[hit] += reached[hit + 1] * skips[hit]
    return posteriors, skips, clear


@kernel
def absences(edges: Numbers, motifs: Numbers, count: int, skips: Values, clear: Numbers) -> Values:
    """(rows, count): the chance of no site of each motif. Row r has hits `edges[r : r + 2]`."""
    chances = np.empty((len(edges) - 1, count))
    most = 0
    for row in range(len(chances)):  # np.diff would take seconds to compile
        most = max(most, edges[row + 1] - edges[row])
    reached = np.empty((most + 1, count))
    for row in range(len(chances)):
        first, last = edges[row], edges[row + 1]
        reached[: last - first], reached[last - first] = 0.0, 1.0
        for hit in range(last - 1, first - 1, -1):
            at, onward, skip = hit - first, clear[hit] - first, skips[hit]
            barred = reached[onward, motifs[hit]]
            for motif in range(count):
                reached[onward, motif] += reached[at + 1, motif] * (1 - skip)
            reached[onward, motifs[hit]] = barred
            for motif in range(count):
                reached[at, motif] += reached[at + 1, motif] * skip
        for motif in range(count):
            chances[row, motif] = reached[0, motif]
    return chances


@kernel
def gather(starts: Numbers, ends: Numbers, motifs: Numbers, posteriors: Values) -> Values:
    """By hit: the chance that its motif has a site there; 0 if a likelier hit stands for that.

    So both strands of a palindrome, and all variants of a motif, make one site together.
    """
    chances, widest = np.zeros(len(starts)), 0
    for hit in range(len(starts)):
        widest = max(widest, ends[hit] - starts[hit])
    for hit in range(len(starts)):
        middle, other = (starts[hit] + ends[hit]) // 2, hit
        while other > 0 and ends[other - 1] > starts[hit]:
            other -= 1
        while other < len(starts) and ends[other] - widest < ends[hit]:
            if motifs[other] == motifs[hit]:
                covers = starts[other] <= middle < ends[other]
                is_within = starts[hit] <= (starts[other] + ends[other]) // 2 < ends[hit]
                if (covers or is_within) and (posteriors[other], other) > (posteriors[hit], hit):
                    chances[hit] = 0.0
                    break
                chances[hit] += (covers or is_within) * posteriors[other]
            other += 1
    return chances
