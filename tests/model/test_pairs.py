"""Pairs and spacings, from sites that are laid down directly."""

from itertools import product

import numpy as np
import pytest

from thicweed_core.base.motif import Motif
from thicweed_core.model.pairs import count_spacings, find_pairs
from thicweed_core.model.result import Cluster, Occurrences


def pairs_of(has, rng, groups=None):
    """`has` is peaks by motifs. Each site lies anywhere in its peak."""
    flat = np.full((8, 4), 0.25)
    motifs = [
        Cluster(n, Motif(f"cluster_{n}", flat, 1), 0, 8, "motif", 0.5, group=group)
        for n, group in enumerate(groups or range(1, has.shape[1] + 1), 1)
    ]
    rows, numbers = np.nonzero(has)
    starts, ones = rng.integers(0, 142, len(rows)), np.ones(len(rows))
    ids = np.array([each.motif.id for each in motifs])[numbers]
    sites = Occurrences(rows, ids, starts, starts + 8, rng.random(len(rows)) < 0.5, ones, ones)
    return find_pairs(motifs, sites, rng.integers(0, 5, len(has)), np.full(len(has), 150))


def with_empty(has, empty, rng):
    """Empty peaks hold each motif by chance, now and then."""
    return np.vstack([has, rng.random((empty, has.shape[1])) < 0.02])


@pytest.mark.parametrize("empty", [0, 2000, 10_000])
@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.95, 0.3), (0.6, 0.4, 0.2), (0.2,) * 6], ids=str)
def test_independent_motifs_are_no_pair_however_many_peaks_are_empty(shares, empty):
    rng = np.random.default_rng(0)
    has = rng.random((2000, len(shares))) < shares
    assert pairs_of(with_empty(has, empty, rng), rng) == []


def test_variants_that_exclude_each_other_do_not_bring_the_false_pair_back():
    rng = np.random.default_rng(0)
    main, other, variant = rng.random((3, 4000)) < [[0.8], [0.4], [0.5]]
    has = np.column_stack([main & variant, main & ~variant, other])
    assert pairs_of(with_empty(has, 4000, rng), rng, groups=[1, 1, 3]) == []


@pytest.mark.parametrize("empty", [0, 2000, 10_000])
def test_motifs_that_truly_share_peaks_are_the_one_pair(empty):
    rng = np.random.default_rng(0)
    has = rng.random((2000, 4)) < (0.3, 0.15, 0.4, 0.3)
    has[:, 1] |= has[:, 0] & (rng.random(2000) < 0.4)
    (pair,) = pairs_of(with_empty(has, empty, rng), rng)
    assert (pair.motif, pair.other) == ("cluster_1", "cluster_2")
    assert pair.q_value < 1e-4
    assert pair.expected_peaks == pytest.approx(has[:, 0].sum() * has[:, 1].mean(), rel=0.25)


def test_spacings_agree_with_a_plain_loop():
    rng = np.random.default_rng(0)
    rows, motifs = rng.integers(0, 30, 300), rng.choice(["a", "b", "c"], 300)
    starts, reverse = rng.integers(0, 60, 300), rng.random(300) < 0.5
    ends = starts + np.where(motifs == "a", 6, 9)
    seen = set()
    for i, j in product(np.flatnonzero(motifs == "b"), np.flatnonzero(motifs == "a")):
        right = starts[j] > starts[i]
        gap = starts[j] - ends[i] if right else starts[i] - ends[j]
        if rows[i] == rows[j] and 0 <= gap < 20:
            seen.add((rows[i], int(right == reverse[i]), int(reverse[i] != reverse[j]), gap))
    expected = np.zeros((2, 2, 20), int)
    for _, *cell in seen:
        expected[tuple(cell)] += 1
    sites = Occurrences(rows, motifs, starts, ends, reverse, np.ones(300), np.ones(300))
    assert (count_spacings(sites, ["b", "a"], 20)[0, 1] == expected).all()
