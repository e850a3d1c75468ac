"""The refined method's kernels, against sums over every possible sequence."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.synthetic import genomic_noise
from tests.base.kernels.test_scan import dna, plain_scores, seeds
from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.model.refined.background import fit_background
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.kernels.markov import expected_bases
from thicweed_core.model.refined.kernels.posterior import draw_sites
from thicweed_core.model.refined.kernels.shares import balance
from thicweed_core.model.refined.kernels.words import count_pairs, expect_pairs
from thicweed_core.model.refined.tuning import LEAST_RATIO, RAREST
from thicweed_core.model.settings import Settings

few = settings(max_examples=25)


def prepared(texts, width):
    sequences = Sequences.from_strings(texts)
    background = fit_background(packed := pack(sequences), np.arange(len(texts)), both_strands=True)
    return Dna.prepare(sequences, packed, sequences.lengths, background, Settings(window=width))


@pytest.fixture(scope="module")
def noise():
    return prepared(list(map(decode, genomic_noise(np.random.default_rng(0), 20_000, 60))), 6)


def random_motif(peaks, seed):
    rng = np.random.default_rng(seed)
    density = rng.random(len(peaks.context.exposure)) + 0.1
    return peaks.seed(rng.normal(size=(peaks.width, 4)), density)


def every_word(background, stratum, length):
    """All words of a length, and their probabilities after two bases of unknown context."""
    words = np.array(list(product(range(4), repeat=length + 2)))
    chances = background.words[stratum].sum(axis=2)[words[:, 0], words[:, 1]]
    for at in range(length):
        context = 4 * words[:, at] + words[:, at + 1]
        chances = chances * background.steps[stratum][context, words[:, at + 2]]
    return words[:, 2:], chances


def site_odds(peaks, motif, row):
    text, scorer = peaks.sequences.strings()[row], motif.scorer
    first = 2 * (peaks.packed.longest // 2 - len(text) // 2)
    prior = np.exp(scorer.bonus[first : first + 2 * len(text)] / scorer.table.scale)
    return prior / prior.sum() * np.exp(plain_scores(text, scorer.weights))


@few
@given(seeds, st.integers(0, 9))
def test_normaliser_and_expected_bases_equal_the_full_sum(noise, seed, stratum):
    scorer = random_motif(noise, seed).scorer
    words, chances = every_word(noise.background, stratum, 6)
    tilted = chances * np.exp(scorer.weights[np.arange(6), words].sum(axis=1))
    assert scorer.log_means[stratum] == pytest.approx(np.log(tilted.sum()), abs=1e-4)
    mix = np.eye(32, dtype=np.float32)[stratum]
    found = expected_bases(noise.background.chains, np.exp(scorer.weights), mix)
    shares = [np.bincount(column, tilted, 4) / tilted.sum() for column in words.T]
    assert found == pytest.approx(np.array(shares), abs=1e-4)


@few
@given(st.lists(dna, min_size=1, max_size=3), st.integers(4, 60), seeds)
def test_a_ratio_is_the_mean_over_sites(texts, width, seed):
    peaks = prepared(texts, width)
    motif = random_motif(peaks, seed)
    for row, ratio in enumerate(peaks.ratios(motif, np.arange(len(texts)))):
        log_mean = motif.scorer.log_means[peaks.strata[row]]
        expected = site_odds(peaks, motif, row).sum() / np.exp(log_mean)
        # Where even the best site is far below background, it alone is counted.
        is_faint = ratio < min(expected, 1 / LEAST_RATIO)
        assert is_faint or ratio == pytest.approx(expected, rel=5e-4)


@pytest.mark.parametrize("seed", range(3))
def test_noise_gains_nothing_from_any_motif(noise, seed):
    assert 0.9 < noise.ratios(random_motif(noise, seed), np.arange(20_000)).mean() < 1.02


def test_sites_are_drawn_by_their_odds(noise):
    motif, rows = random_motif(noise, 1), np.zeros(20_000, np.int64)
    draws = draw_sites(noise.packed, rows, np.full(len(rows), 0.5), motif.scorer)
    odds = site_odds(noise, motif, 0)
    assert draws.masses.sum() == pytest.approx(10_000)
    shares = np.bincount(draws.sites, draws.masses, len(odds)) / 10_000
    assert shares == pytest.approx(odds / odds.sum(), abs=1e-3)


@few
@given(seeds)
def test_balancing_is_em_within_each_stratum(seed):
    rng = np.random.default_rng(seed)
    ratios, edges = rng.exponential(size=(3, 50)), np.array([0, 20, 50])
    shares, outside = rng.dirichlet([1] * 3, 2).T.copy(), rng.random((2, 2))
    found, mixed = balance(ratios, shares, edges, 2.0, outside, np.eye(2), 1)
    for stratum, rows in enumerate([slice(0, 20), slice(20, 50)]):
        joint = shares[:, [stratum]] * ratios[:, rows]
        members = 2 * (joint / joint.sum(axis=0)).sum(axis=1) + [*outside[:, stratum], 0]
        assert found[:, stratum] == pytest.approx(members / members.sum(), abs=5 * RAREST)
        assert mixed[rows] == pytest.approx(found[:, stratum] @ ratios[:, rows])


@few
@given(st.lists(dna, min_size=1, max_size=4), st.integers(0, 5))
def test_a_word_counts_once_in_a_sequence(texts, gap):
    packed, rows = pack(Sequences.from_strings(texts)), np.arange(len(texts))
    counts = count_pairs(packed, rows, 0 * rows, np.ones(len(rows)), np.ones(301), 3, gap)[0]
    expected = np.zeros(4096)
    for text in texts:
        words = {text[i : i + 3] + text[i + 3 + gap :][:3] for i in range(len(text) - 5 - gap)}
        for word in words:
            if "N" not in word:
                expected[int(word.translate(str.maketrans("ACGT", "0123")), 4)] += 1
    assert (counts == expected).all()


def test_expected_words_equal_the_full_sum(noise):
    words, chances = every_word(noise.background, 4, 7)
    codes = words[:, [0, 1, 2, 4, 5, 6]] @ 4 ** np.arange(6)[::-1]
    found = expect_pairs(*noise.background.pair_halves(3, 1), np.eye(32)[4])
    assert found == pytest.approx(np.bincount(codes, chances), rel=0.05)
