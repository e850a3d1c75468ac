import numpy as np
import pytest

from tests.finders.helpers import as_sequences, reverse_complement, spells
from thicweed_core.base.sequences import N, Sequences, decode, encode
from thicweed_core.finders.api import posmo
from thicweed_core.finders.posmo.search import score_words
from thicweed_core.sequences.simulated import uniform_noise


def with_word(rng, codes, word, count, centre, spread):
    starts = np.rint(rng.normal(centre - len(word) / 2, spread, (count, 1))).astype(int)
    codes[np.arange(count)[:, None], starts + np.arange(len(word))] = encode(word)
    return as_sequences(codes)


def row_of(finding, word):
    return finding.words["kmer"].tolist().index(min(word, reverse_complement(word)))


def test_r_has_the_null_variance_of_one_over_48_t():
    scores = score_words(as_sequences(uniform_noise(np.random.default_rng(1), 1000, 1000)), 7)
    totals = scores.profiles.sum(axis=1)
    assert totals.min() > 60
    assert np.mean(scores.r**2 * totals) == pytest.approx(1 / 48, rel=0.05)
    assert np.mean(scores.z > 2.33) == pytest.approx(0.01, abs=0.004)


def test_the_null_holds_for_ragged_and_masked_sequences():
    rng = np.random.default_rng(2)
    codes = uniform_noise(rng, 2000, 1000)
    codes[::2, 100:400] = N
    texts = [
        decode(row[cut : 1000 - cut])
        for row, cut in zip(codes, rng.integers(450, size=2000), strict=True)
    ]
    z = score_words(Sequences.from_strings(texts), 7).z
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=0.04)


def test_r_is_the_area_between_the_cumulative_profile_and_the_diagonal():
    rng = np.random.default_rng(3)
    sequences = with_word(rng, uniform_noise(rng, 300, 1005), "GATTCC", 80, 500, 40)
    profile = np.zeros(1000)
    for text in sequences.strings():
        profile += [text[at : at + 6] in ("GATTCC", "GGAATC") for at in range(1000)]
    above = (profile.cumsum() - profile / 2) / profile.sum() - (np.arange(1000) + 0.5) / 1000
    found = posmo(sequences, word_length=6)
    area = (above[500:].sum() - above[:500].sum()) / 1000
    assert found.words["r"][row_of(found, "GATTCC")] == pytest.approx(area, abs=0.002)


def test_d_grows_with_the_spread_and_can_refuse_a_word():
    rng = np.random.default_rng(4)
    for spread in (120, 20):
        sequences = with_word(rng, uniform_noise(rng, 400, 2000), "GATTCCAG", 400, 1000, spread)
        # The middle 60% of a normal distribution spans 1.68 standard deviations. The fitted
        # lines lean into a wide jump, and so make it look narrower.
        assert 0.9 * spread < score_words(sequences, 8).d[0] < 2 * spread
    assert posmo(sequences).motifs
    assert not posmo(sequences, d_threshold=-10).motifs


@pytest.mark.parametrize(("shift", "spread"), [(0, 15), (0, 100), (75, 15)])
def test_the_papers_simulation_ranks_the_planted_word_first(shift, spread):
    """Its sharp, wide and shifted peaks, with the same 50 sites, in sequences of 2,000 bases."""
    rng = np.random.default_rng([shift, spread])
    for _ in range(3):
        word = decode(uniform_noise(rng, 1, 8)[0])
        found = posmo(
            with_word(rng, uniform_noise(rng, 1000, 2000), word, 50, 1000 + shift, spread)
        )
        assert row_of(found, word) == 0
        assert found.words["passes"][0]


def test_shifted_words_of_a_long_motif_become_one_matrix():
    rng, word = np.random.default_rng(5), "TTCAGCACCATGGACAGCGCC"
    (found,) = posmo(with_word(rng, uniform_noise(rng, 500, 300), word, 300, 150, 15)).motifs
    assert found.motif.consensus in (word, reverse_complement(word))
    assert found.motif.sites == pytest.approx(300, abs=15)


def test_a_narrow_peak_on_wide_flanks_is_significant_where_z_alone_is_not():
    rng = np.random.default_rng(6)
    found = posmo(with_word(rng, uniform_noise(rng, 250, 10_000), "GATTCCAG", 16, 5000, 10))
    assert found.words["z"][row_of(found, "GATTCCAG")] < 4.9  # what Z would need
    assert [one.details["kmer"] for one in found.motifs] == [reverse_complement("GATTCCAG")]


def test_a_broad_gc_rich_region_does_not_hide_the_site_at_its_middle():
    rng, word = np.random.default_rng(7), "GATTCCAGTA"
    codes = uniform_noise(rng, 500, 6000)
    codes[:, 2400:3600] = rng.choice(4, (500, 1200), p=[0.1, 0.4, 0.4, 0.1])
    sequences = with_word(rng, codes, word, 100, 3000, 15)
    (found,) = posmo(sequences).motifs
    assert spells(found.motif, word) and found.details["flank"] == 500
    assert abs(np.median(found.sites.starts) - 2995) < 10
