"""Pairs and spacings, from sites that are laid down directly."""

from itertools import product

import numpy as np
import pytest

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.pairs import with_pairs
from thicweed_core.model.result import Cluster, Clustering, Sites, motif_id
from thicweed_core.model.settings import Settings
from thicweed_core.model.spacings import GAPS, histograms
from thicweed_core.results.grammar import read_grammar, write_grammar


def sites_at(rows, motifs, starts, reverse):
    ones = np.ones(len(rows))
    return Sites(rows, motifs, starts, starts + 8, reverse, ones, ones, ones)


def paired(sites, lengths, rng):
    flat, numbers = np.full((8, 4), 0.25), range(1, sites.motifs.max() + 1)
    motifs = [Cluster(n, Motif(motif_id(n), flat, 1), 0, 8, "motif", 0.5) for n in numbers]
    sequences = Sequences.from_strings("A" * length for length in lengths)
    found = Clustering(sequences, Settings(), [], *[lengths] * 5, motifs=motifs, occurrences=sites)
    return with_pairs(found, rng.integers(0, 5, len(lengths)))


def pairs_of(has, rng):
    """`has` is peaks by motifs. Each site lies anywhere in its peak."""
    rows, numbers = np.nonzero(has)
    starts, reverse = rng.integers(0, 142, len(rows)), rng.random(len(rows)) < 0.5
    return paired(sites_at(rows, numbers + 1, starts, reverse), np.full(len(has), 150), rng).pairs


def planted(rng, gaps=(), peaks=3000):
    """Two motifs crowd about the summit. In the first peaks, motif 2 is `gaps` downstream of 1."""
    starts = np.rint(rng.normal(146, [[12], [30]], (2, peaks))).astype(int)
    reverse, own = rng.random((2, peaks)) < 0.5, slice(len(gaps))
    reverse[1, own] = reverse[0, own]
    starts[1, own] = starts[0, own] + np.where(reverse[0, own], -1, 1) * (8 + np.array(gaps))
    rows, motifs = np.tile(np.arange(peaks), 2), np.repeat([1, 2], peaks)
    return paired(sites_at(rows, motifs, starts.ravel(), reverse.ravel()), np.full(peaks, 300), rng)


def with_empty(has, empty, rng):
    """Empty peaks hold each motif by chance, now and then."""
    return np.vstack([has, rng.random((empty, has.shape[1])) < 0.02])


@pytest.mark.parametrize("empty", [0, 2000, 10_000])
@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.95, 0.3), (0.6, 0.4, 0.2), (0.2,) * 6], ids=str)
def test_independent_motifs_are_no_pair_however_many_peaks_are_empty(shares, empty):
    rng = np.random.default_rng(0)
    has = rng.random((2000, len(shares))) < shares
    assert pairs_of(with_empty(has, empty, rng), rng) == []


@pytest.mark.parametrize("empty", [0, 2000, 10_000])
def test_motifs_that_truly_share_peaks_are_the_one_pair(empty):
    rng = np.random.default_rng(0)
    has = rng.random((2000, 4)) < (0.3, 0.15, 0.4, 0.3)
    has[:, 1] |= has[:, 0] & (rng.random(2000) < 0.4)
    (pair,) = pairs_of(with_empty(has, empty, rng), rng)
    assert (pair.motif, pair.other) == ("motif_1", "motif_2")
    assert pair.q_value < 1e-4
    assert pair.expected_peaks == pytest.approx(has[:, 0].sum() * has[:, 1].mean(), rel=0.25)


def test_histograms_agree_with_a_plain_loop():
    rng = np.random.default_rng(0)
    rows, motifs = rng.integers(0, 150, 500), rng.integers(1, 4, 500)
    starts, reverse = rng.integers(0, 140, 500), rng.random(500) < 0.5
    expected = np.zeros((2, 2, GAPS), int)
    for i, j in product(np.flatnonzero(motifs == 1), np.flatnonzero(motifs == 3)):
        if rows[i] == rows[j] and 0 <= (gap := abs(starts[j] - starts[i]) - 8) < GAPS:
            is_upstream = (starts[j] > starts[i]) == reverse[i]
            expected[int(is_upstream), int(reverse[i] != reverse[j]), gap] += 1
    found = histograms(sites_at(rows, motifs, starts, reverse), np.full(150, 150))
    (counts,) = (each.counts for each in found if each[:2] == ("motif_1", "motif_3"))
    assert (counts[:4] == expected.reshape(4, -1)).all()


def test_a_fixed_gap_is_that_alone_and_is_read_back(tmp_path):
    found = planted(np.random.default_rng(0), [17] * 60)
    (spacing,), (pair,) = found.grammar.spacings, found.pairs
    assert spacing[2:5] == ("fixed", 17, 17)
    assert (pair.spacing, pair.side, pair.orientation) == (17, "downstream", "same")
    write_grammar(found.grammar, tmp_path)
    assert read_grammar(tmp_path).gaps == found.grammar.gaps


@pytest.mark.parametrize("longest", [32, 34, 39])
def test_a_range_is_that_alone(longest):
    rng = np.random.default_rng(0)
    (spacing,) = planted(rng, rng.integers(30, longest + 1, 400)).grammar.spacings
    assert (spacing.kind, spacing.gap, spacing.longest_gap) == ("range", 30, longest)
    assert spacing.pairs - spacing.expected == pytest.approx(400, rel=0.25)


def test_a_helical_period_is_found():
    rng = np.random.default_rng(0)
    gaps = np.rint(4 + 10.5 * rng.integers(0, 6, 300) + rng.normal(0, 1, 300)).astype(int)
    (period,) = (s for s in planted(rng, gaps).grammar.spacings if s.kind == "helical")
    assert (period.period, period.gap) == (pytest.approx(10.5, abs=0.21), pytest.approx(4, abs=1))


@pytest.mark.parametrize("peaks", [100, 30_000])
def test_crowding_about_the_summit_is_no_spacing(peaks):
    rng = np.random.default_rng(0)
    assert not any(planted(rng, peaks=peaks).grammar.spacings for _ in range(10))


def test_unequal_lengths_and_a_tandem_array_are_no_spacing():
    rng = np.random.default_rng(0)
    lengths = np.append(1000, np.geomspace(60, 1000, 9999).astype(int))
    rows = rng.integers(1, len(lengths), 30_000)
    starts = np.append(rng.integers(0, lengths[rows] - 8), np.arange(0, 990, 21))
    rows, reverse = np.pad(rows, (0, 48)), np.pad(rng.random(len(rows)) < 0.5, (0, 48))
    assert not paired(sites_at(rows, rows * 0 + 1, starts, reverse), lengths, rng).grammar.spacings
