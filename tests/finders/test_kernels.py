"""Each kernel against a plain version."""

from collections import Counter
from itertools import pairwise, permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from tests.finders.helpers import reverse_complement
from thicweed_core.base.kernels.shuffling import shuffled
from thicweed_core.base.relatives import copy_sets, left_out
from thicweed_core.base.sequences import Sequences, encode
from thicweed_core.base.statistics import log10_binomial_tail, log10_normal_tail
from thicweed_core.finders.hms.chain import Chain, summit_weights
from thicweed_core.finders.kernels.lmers import count_words
from thicweed_core.finders.kernels.odds import STEPS
from thicweed_core.finders.scanner import Scanner, joint_terms
from thicweed_core.finders.settings import HmsSettings

TEXTS = st.lists(st.text("ACGT" * 6 + "N", max_size=70), min_size=1, max_size=6).filter(any)


def number(word):
    return int(word.translate(str.maketrans("ACGT", "0123")), 4)


def plain_scores(scanner, row, matrix, joint=None):
    """By (start, reverse), for the windows with no N. `joint` covers the first and last column."""
    text, first, width = (
        scanner.sequences.strings()[row],
        scanner.sequences.offsets[row],
        len(matrix),
    )
    scores = {}
    for start, reverse in product(range(len(text) - width + 1), (False, True)):
        if "N" not in (window := text[start : start + width]):
            bases = encode(reverse_complement(window) if reverse else window)
            usual = int(
                scanner.background[first + start + width] - scanner.background[first + start]
            )
            score = np.log(4 * matrix[np.arange(width), bases]).sum() - usual / STEPS
            if joint is not None:
                a, b = bases[0], bases[-1]
                score += np.log(joint[a, b] / joint[a].sum() / joint[:, b].sum())
            scores[start, reverse] = score
    return scores


@settings(max_examples=60)
@given(TEXTS, st.integers(2, 7))
def test_words_count_on_both_strands_and_once_in_a_tandem_run(texts, length):
    expected = Counter()
    for text in texts:
        words = [text[at : at + length] for at in range(len(text) - length + 1)]
        words = [min(word, reverse_complement(word)) for word in words]
        fresh = [w for at, w in enumerate(words) if w not in words[max(at - length, 0) : at]]
        expected.update(number(word) for word in fresh if "N" not in word)
    sequences = Sequences.from_strings(texts)
    counts = count_words(sequences.codes, sequences.offsets, max(map(len, texts)), length)
    assert {word: counts[word] for word in np.flatnonzero(counts)} == expected


@settings(max_examples=60)
@given(TEXTS, st.integers(2, 30), st.booleans())
def test_best_sites_agree_with_a_plain_loop(texts, width, dependent):
    rng = np.random.default_rng(width)
    matrix, joint = rng.dirichlet([2] * 4, width), rng.dirichlet([2] * 16).reshape(4, 4)
    scanner = Scanner(Sequences.from_strings(texts))
    sites = scanner.sites(matrix, joint_terms({(0, width - 1): joint} if dependent else {}))
    plain = [
        plain_scores(scanner, r, matrix, joint if dependent else None) for r in range(len(texts))
    ]
    assert sites.rows.tolist() == [row for row, scores in enumerate(plain) if scores]
    for row, start, reverse, score in zip(*sites, strict=True):
        assert score == pytest.approx(plain[row][start, reverse], abs=0.1)
        assert score == pytest.approx(max(plain[row].values()), abs=0.1)


@settings(max_examples=40)
@given(TEXTS, st.integers(4, 21))
def test_evidence_is_the_mean_likelihood_ratio_under_the_prior(texts, width):
    texts = [*texts, "ACGTTGCA" * 20]
    rng = np.random.default_rng(width)
    counts = np.pad(rng.integers(9, size=(width, 4)).astype(float), ((0, 0), (0, 1)))
    matrix = (counts[:, :4] + 0.5) / (counts.sum(axis=1, keepdims=True) + 2)
    scanner = Scanner(Sequences.from_strings(texts))
    chain = Chain(scanner, np.arange(len(texts)), counts, HmsSettings(), rng)
    for row, start, reverse, evidence in zip(*chain.sites, strict=True):
        weights = summit_weights(160, width)[(160 - len(texts[row])) // 2 :]
        weights = weights[: len(texts[row]) - width + 1]
        odds = {k: weights[k[0]] * np.exp(s) for k, s in plain_scores(scanner, row, matrix).items()}
        assert evidence == pytest.approx(np.log(sum(odds.values()) / 2 / weights.sum()), abs=0.1)
        assert odds[start, reverse] >= 0.85 * max(odds.values())


def test_the_background_is_a_third_order_chain():
    text = "AAACGGTTTACCCTGTAGCATCGA" * 200  # three bases tell the next, on either strand
    scanner = Scanner(Sequences.from_strings([text]))
    seen = Counter(
        t[i : i + 4] for t in (text, reverse_complement(text)) for i in range(len(t) - 3)
    )
    for at in range(3, 40):
        word = text[at - 3 : at + 1]
        chance = (seen[word] + 2) / sum(seen[word[:3] + base] + 2 for base in "ACGT")
        step = (scanner.background[at + 1] - scanner.background[at]) / STEPS
        assert step == pytest.approx(np.log(4 * chance), abs=0.001)


@settings(max_examples=60)
@given(TEXTS)
def test_shuffles_keep_dinucleotides_and_ns(texts):
    results = shuffled(Sequences.from_strings(texts), np.random.default_rng(1)).strings()
    for text, result in zip(texts, results, strict=True):
        assert Counter(pairwise(text)) == Counter(pairwise(result))
        assert [base == "N" for base in text] == [base == "N" for base in result]


def test_every_shuffle_is_equally_likely():
    text = "ACAGCATCA"
    orders = {"".join(order) for order in permutations(text[1:-1])}
    valid = {f"A{o}A" for o in orders if Counter(pairwise(f"A{o}A")) == Counter(pairwise(text))}
    drawn = shuffled(Sequences.from_strings([text]), np.random.default_rng(1), 6000).strings()
    assert set(drawn) == valid
    assert stats.chisquare(list(Counter(drawn).values())).pvalue > 0.001


def test_copies_and_overlapping_windows_are_left_out_together():
    ids = ["chr1:0-4", "chr1:900-904", "chr1:2-6", "chr2:0-4", "other", "chr1:5-9"]
    labels = copy_sets(
        Sequences.from_strings(["AAAA", "CCCC", "GGGG", "TTTT", "CCCC", "ACGT"], ids)
    )
    assert labels[0] == labels[2] == labels[5] and labels[1] == labels[4] and len(set(labels)) == 3
    for seed in range(5):
        chosen = left_out(labels, 0.5, np.random.default_rng(seed))
        assert chosen.any() and not set(labels[chosen]) & set(labels[~chosen])


@pytest.mark.parametrize("case", [(9, 10, 0.5), (70, 100, 0.5), (30, 30, 0.17), (400, 1000, 0.2)])
def test_the_binomial_tail_is_a_close_upper_bound(case):
    exact = stats.binom.logsf(case[0] - 1, *case[1:]) / np.log(10)
    assert exact - 1e-9 <= log10_binomial_tail(*case) < exact + 0.03


@pytest.mark.parametrize("z", [-1, 3, 29, 31, 500])
def test_the_normal_tail_does_not_underflow(z):
    assert log10_normal_tail(z) == pytest.approx(stats.norm.logsf(z) / np.log(10), abs=0.001)
