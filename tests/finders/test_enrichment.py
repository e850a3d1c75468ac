import numpy as np
import pytest
from scipy import stats

from benchmarks.synthetic import word_motif
from tests.finders.helpers import MAIN, MINOR, as_sequences, two_motifs
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.finders.enrichment import chi_square, counts_at, cross_validate
from thicweed_core.sequences.simulated import uniform_noise


def motifs(*words, fidelity=0.93):
    return [Motif(word, word_motif(word, fidelity), 100) for word in words]


def areas(results):
    return {(one.finder, one.scope): one.areas.mean() for one in results}


def test_chi_square_is_pearsons():
    expected = stats.chi2_contingency([[60, 140], [9, 191]], correction=False).statistic
    assert chi_square(np.array([60, 0]), np.array([9, 0]), 200) == pytest.approx([expected, 0])


def test_each_rate_takes_the_lowest_threshold_that_keeps_it():
    test, control = np.array([*range(10), -np.inf]), np.array([9.5, 2.5, 0.5, -np.inf])
    assert counts_at(test, control, [0.1, 0.15, 0.25, 0.3]).T.tolist() == [
        [0, 0],
        [7, 1],
        [9, 2],
        [10, 3],
    ]


def test_better_motifs_get_larger_areas():
    given = {
        "both": motifs(MAIN, MINOR),
        "part": motifs(MAIN[:8]),
        "wrong": motifs("ACACGTTTAG"),
        "none": [],
    }
    found = areas(cross_validate(two_motifs().sequences, given, repeats=2))
    assert found["both", "all"] > found["both", "first"] > found["part", "first"] > 1
    assert found["wrong", "all"] < 1
    assert found["none", "all"] == 0


def test_a_matrix_with_zeros_can_be_scored():
    found = cross_validate(two_motifs().sequences, {"exact": motifs(MAIN, fidelity=1)}, repeats=1)
    assert found[0].shares[0, 0] == pytest.approx(0.5, abs=0.08)


def test_a_finder_that_learns_its_peaks_by_heart_gains_nothing_but_an_outside_file_can():
    texts = as_sequences(uniform_noise(np.random.default_rng(1), 60, 60)).strings() * 2
    seen = []

    def by_heart(chosen):
        seen.append(chosen)
        return motifs(*(text[20:40] for text, own in zip(texts, chosen, strict=True) if own))

    finders = {"trained": by_heart, "outside": motifs(*(text[20:40] for text in texts))}
    results = cross_validate(Sequences.from_strings(texts), finders, repeats=3)
    assert areas(results)["trained", "all"] < 1 < 15 < areas(results)["outside", "all"]
    assert [one.left_out for one in results] == [True, False] * 2
    assert [chosen.sum() for chosen in seen] == [60] * 3 and (seen[0] != seen[1]).any()
