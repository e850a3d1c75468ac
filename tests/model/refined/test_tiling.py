"""The kernels that lay sites, against a list of every way to lay them."""

from itertools import combinations, pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.base.kernels.test_scan import dna, seeds
from tests.model.refined.test_kernels import prepared, random_motif
from thicweed_core.model.refined.kernels.tiling import absences, collect_hits, gather, tile

MOTIFS = 3
hit = st.tuples(
    st.integers(0, 25), st.integers(1, 9), st.floats(1e-3, 1e6), st.integers(0, MOTIFS - 1)
)


def arrangements(starts, ends, odds):
    """Each set of hits that do not overlap, with its chance."""
    found = [
        chosen
        for size in range(len(odds) + 1)
        for chosen in combinations(range(len(odds)), size)
        if all(ends[first] <= starts[second] for first, second in pairwise(chosen))
    ]
    weights = np.array([odds[list(chosen)].prod() for chosen in found])
    return list(zip(found, weights / weights.sum(), strict=True))


@given(st.lists(hit, min_size=1, max_size=9))
def test_posteriors_and_absences_are_sums_over_all_arrangements(hits):
    hits.sort(key=lambda each: each[0] + each[1])
    starts, widths, odds, motifs = map(np.array, zip(*hits, strict=True))
    listed = arrangements(starts, starts + widths, odds)
    posteriors, *passed = tile(starts, starts + widths, odds)
    assert posteriors == pytest.approx(
        [sum(chance for chosen, chance in listed if i in chosen) for i in range(len(hits))],
        abs=1e-9,
    )
    (none,) = absences(np.array([0, len(hits)]), motifs, MOTIFS, *passed)
    assert none == pytest.approx(
        [sum(c for chosen, c in listed if k not in motifs[list(chosen)]) for k in range(MOTIFS)],
        abs=1e-9,
    )


def test_thousands_of_sure_sites_do_not_overflow():
    starts = np.arange(0, 50_000, 10)
    assert tile(starts, starts + 10, np.full(len(starts), 1e100))[0] == pytest.approx(1)


def test_both_strands_of_a_palindrome_are_one_site_and_another_motif_is_not():
    starts, ends, motifs = np.array([[3, 3, 4, 11], [11, 11, 12, 19], [0, 0, 1, 0]])
    chances = gather(starts, ends, motifs, np.array([0.35, 0.45, 0.2, 0.9]))
    assert chances == pytest.approx([0, 0.8, 0.2, 0.9])


@settings(max_examples=25)
@given(st.lists(dna, min_size=1, max_size=4), seeds)
def test_all_hits_together_give_the_likelihood_ratio(texts, seed):
    peaks = prepared([f"ACGTAC{text}" for text in texts], 6)
    motif, rows = random_motif(peaks, seed), np.arange(len(texts))
    owners, _, odds, _ = collect_hits(peaks.packed, rows, peaks.strata, motif.scorer, 1e-30)
    assert np.bincount(owners, odds) == pytest.approx(peaks.ratios(motif, rows), rel=0.01, abs=0.02)
