from itertools import product

import numpy as np
import pytest

from thicweed_core.annotation.spacings import count_spacings
from thicweed_core.clustering.result import Occurrences


@pytest.mark.parametrize("other", "abc")
def test_spacings_agree_with_a_plain_loop(other):
    rng = np.random.default_rng(0)
    rows, motifs = rng.integers(0, 30, 200), rng.choice(["a", "b"], 200)
    starts, reverse = rng.integers(0, 60, 200), rng.random(200) < 0.5
    ends = starts + np.where(motifs == "a", 6, 9)
    seen = set()
    for i, j in product(np.flatnonzero(motifs == "a"), np.flatnonzero(motifs == other)):
        right = starts[j] > starts[i]
        gap = starts[j] - ends[i] if right else starts[i] - ends[j]
        if rows[i] == rows[j] and 0 <= gap <= 20:
            seen.add((rows[i], int(reverse[i] != reverse[j]), int(right != reverse[i]), gap))
    expected = np.zeros((2, 2, 21), int)
    for _, *cell in seen:
        expected[tuple(cell)] += 1
    sites = Occurrences(rows, motifs, starts, ends, reverse, np.ones(200), np.ones(200))
    assert (count_spacings(sites, "a", other, 20) == expected).all()
