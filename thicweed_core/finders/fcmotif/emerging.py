"""FCmotif's first two steps: emerging substrings, and the counts of their neighbourhoods."""

import math
from dataclasses import dataclass
from functools import cache
from itertools import combinations, product

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.base.statistics import corrected, log10_binomial_tail
from thicweed_core.finders.fcmotif.kernels import neighbourhood_counts, z_score
from thicweed_core.finders.kernels.lmers import count_words
from thicweed_core.finders.matrices import Matrix, word_bases
from thicweed_core.finders.settings import FcmotifSettings

MUTATIONS = {6: 1, 7: 1, 8: 1, 9: 2, 10: 2, 11: 2, 12: 3}  # d for each l
QUALIFIED = 1.643  # the z that a neighbour must pass

_ABUNDANCE = {"oops": 0.8, "zoops": 0.6, "tcm": 1.2}
_MAX_SEEDS = 500  # of each length


@dataclass(frozen=True, eq=False)
class Seed:
    """An emerging substring. `pairs` holds the control-corrected counts of its neighbourhood."""

    word: str
    z: float
    log10_p: float
    pairs: Matrix  # (l - 1, 4, 4), for each two adjacent columns


def least_frequency(length: int, settings: FcmotifSettings) -> float:
    """Equations 8 and 9, summed from one mutation, as the paper's Table 1 has it."""
    d, p = MUTATIONS[length], settings.mutation_rate
    chances = (
        math.comb(d, i) * p**i * (1 - p) ** (d - i) / (math.comb(length, i) * 3**i)
        for i in range(1, d + 1)
    )
    return _ABUNDANCE[settings.model] * sum(chances)


def emerging(
    test: NDArray[np.integer],
    control: NDArray[np.integer],
    sequences: int,
    scale: float,
    length: int,
    settings: FcmotifSettings,
) -> NDArray[np.int64]:
    """The indices of words that are frequent, and grow enough from `scale` times the control."""
    frequent = np.flatnonzero(test >= max(least_frequency(length, settings) * sequences, 2))
    return frequent[test[frequent] >= settings.min_growth * scale * control[frequent]]


@cache
def changes(length: int) -> NDArray[np.int64]:
    """What to XOR a word with to get itself, and then each of its (l, d) neighbours."""
    return np.array(
        [
            sum(change << 2 * column for column, change in zip(columns, others, strict=True))
            for count in range(MUTATIONS[length] + 1)
            for columns in combinations(range(length), count)
            for others in product((1, 2, 3), repeat=count)
        ]
    )


def seeds_of_length(
    sequences: Sequences, control: Sequences, length: int, settings: FcmotifSettings
) -> list[Seed]:
    here, there = (
        count_words(part.codes, part.offsets, int(part.lengths.max()), length)
        for part in (sequences, control)
    )
    totals = float(here.sum()), float(there.sum())
    if not all(totals):
        return []
    words = emerging(here, there, len(sequences), totals[0] / totals[1], length, settings)
    z = np.array([z_score(float(here[word]), float(there[word]), *totals) for word in words])
    best = np.argsort(-z, kind="stable")[:_MAX_SEEDS]
    words, z = words[best], z[best]
    pairs = neighbourhood_counts(words, length, changes(length), here, there, totals, QUALIFIED)
    tests = 4**length // 2 * (settings.max_length - settings.min_length + 1)
    chance, seeds = totals[0] / sum(totals), []
    for i, (word, bases) in enumerate(zip(words, word_bases(words, length), strict=True)):
        tail = log10_binomial_tail(int(here[word]), int(here[word] + there[word]), chance)
        seeds.append(Seed(decode(bases), z[i], corrected(tail, tests), pairs[i].reshape(-1, 4, 4)))
    return seeds
