import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thicweed_core.base.kernels.scan import allowed_sites, best_sites, count_sites, pack, table_for
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned

dna = st.text("ACGTN", min_size=1, max_size=40) | st.text("ACGT", min_size=30, max_size=300)
widths = st.integers(4, 60) | st.sampled_from([127, 500])
seeds = st.integers(0, 2**32 - 1)


def reverse_complement(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))


def plain_window(text, site, width):
    position, reverse = divmod(site, 2)
    if reverse:
        text, position = reverse_complement(text), len(text) - 1 - position
    start = width + position - width // 2
    return ("N" * width + text + "N" * width)[start : start + width]


def plain_scores(text, weights):
    """The score of each of the 2L sites, spelt out."""
    by_letter = [dict(zip("ACGTN", [*row, 0], strict=True)) for row in weights.tolist()]
    windows = (plain_window(text, site, len(weights)) for site in range(2 * len(text)))
    return np.array([sum(map(dict.get, by_letter, window)) for window in windows])


def scan_all(texts, weights, **freedom):
    packed = pack(Sequences.from_strings(texts))
    freedom = {"shifts": True, "both_strands": True} | freedom
    allowed = allowed_sites(packed.longest, len(weights), **freedom)
    return best_sites(packed, np.arange(len(texts)), table_for(weights), allowed)


def random_weights(seed, width):
    rng = np.random.default_rng(seed)
    weights = np.log(4 * rng.dirichlet([0.3] * 4, width) + 1e-4)
    weights[: rng.integers(width // 2)] = 0  # empty flanks shorten the table
    weights[width - rng.integers(width // 2) :] = 0
    return weights


@given(st.lists(dna, min_size=1, max_size=3), widths, seeds)
def test_scan_equals_the_plain_loop_on_rounded_weights(texts, width, seed):
    weights = random_weights(seed, width)
    scale = table_for(weights).scale
    sites, scores = scan_all(texts, weights)
    for text, site, score in zip(texts, sites, scores, strict=True):
        expected = plain_scores(text, np.floor(weights * scale + 0.5))
        assert (site, score * scale) == (expected.argmax(), expected.max())


@given(dna, seeds)
def test_rounding_costs_little_at_the_usual_width(text, seed):
    weights = random_weights(seed, 50)
    best = plain_scores(text, weights).max()
    assert scan_all([text], weights)[1][0] == pytest.approx(best, abs=0.25)


@given(dna, widths, seeds)
def test_both_strands_of_a_sequence_score_the_same(text, width, seed):
    _, scores = scan_all([text, reverse_complement(text)], random_weights(seed, width))
    assert scores[0] == scores[1]


def test_a_wide_sharp_matrix_does_not_overflow():
    weights = np.tile(np.log([3.9997, 1e-4, 1e-4, 1e-4]), (1000, 1))
    sites, scores = scan_all(["A" * 1000, "C" * 3000], weights)
    assert sites[0] == 2 * 500
    assert scores == pytest.approx([1000 * np.log(4), 500 * np.log(1e-4)], rel=0.3)


@pytest.mark.parametrize("width", [6, 7])
def test_without_shifts_only_the_central_window_counts(width):
    texts = ["AAAAAAACCCCCCCGGGGGGG", "TTTTTTTTTTTTTTGCAC", "ACGTAC"]
    weights = np.tile([1.0, -1, -1, -1], (width, 1))
    sites, _ = scan_all(texts, weights, shifts=False)
    starts = Aligned(np.arange(3), sites).starts(width)
    assert starts.tolist() == [len(text) // 2 - width // 2 for text in texts]
    assert sites[1] % 2 == 1
    assert not (scan_all(texts, weights, both_strands=False)[0] % 2).any()


@given(dna, widths, st.integers(-10, 620))
def test_counts_and_windows_match_the_plain_window(text, width, site):
    site = min(max(site, 0), 2 * len(text) - 1)
    sequences, group = Sequences.from_strings(["TT", text, "GG"]), Aligned(*np.array([[1], [site]]))
    expected = ["ACGTN".index(base) for base in plain_window(text, site, width)]
    assert group.windows(sequences, width)[0].tolist() == expected
    counts = count_sites(pack(sequences), group.rows, group.sites, width)
    assert (counts[:, :4] == np.eye(5)[expected, :4]).all()
