from dataclasses import replace

import numpy as np
import pytest

from benchmarks.synthetic import genomic_noise, word_motif
from tests.finders.helpers import MAIN, MINOR, reverse_complement, spells, two_motifs
from thicweed_core.base.sequences import encode
from thicweed_core.finders.api import fcmotif
from thicweed_core.finders.fcmotif.candidates import Candidate
from thicweed_core.finders.fcmotif.combining import (
    cluster_seeds,
    column_counts,
    matrix_of,
    pair_counts,
    similarity,
)
from thicweed_core.finders.fcmotif.emerging import (
    QUALIFIED,
    Seed,
    changes,
    emerging,
    least_frequency,
)
from thicweed_core.finders.fcmotif.kernels import neighbourhood_counts, z_score
from thicweed_core.finders.matrices import as_motif
from thicweed_core.finders.result import Sites
from thicweed_core.finders.settings import FcmotifSettings
from thicweed_core.sequences.simulated import planted

# Table 2 of Zhang and Wang (2015), CC BY: a word's z, its count in the test set, and its count in
# the control after rescaling.
REFERENCE = "ACCACGTG"
TABLE_2 = {
    "CCCACGTG": (21.78, 146, 11), "GCCACGTG": (26.14, 177, 7), "TCCACGTG": (15.93, 91, 9),
    "AACACGTG": (11.83, 51, 5), "AGCACGTG": (22.66, 149, 9), "ATCACGTG": (3.28, 16, 6),
    "ACAACGTG": (2.38, 9, 4), "ACGACGTG": (1.82, 7, 3), "ACTACGTG": (1.31, 5, 3),
    "ACCCCGTG": (2.88, 15, 6), "ACCGCGTG": (8.23, 25, 3), "ACCTCGTG": (6.16, 23, 5),
    "ACCAAGTG": (-0.73, 7, 9), "ACCAGGTG": (-0.12, 14, 14), "ACCATGTG": (2.88, 48, 30),
    "ACCACATG": (0.14, 27, 26), "ACCACCTG": (-0.30, 17, 18), "ACCACTTG": (-2.08, 2, 8),
    "ACCACGAG": (5.92, 24, 5), "ACCACGCG": (8.63, 30, 4), "ACCACGGG": (3.53, 14, 5),
    "ACCACGTA": (-0.07, 3, 3), "ACCACGTC": (1.03, 7, 5), "ACCACGTT": (-0.05, 4, 4),
}  # fmt: skip
TOTALS = (3422.0 * 193, 3422.0 * 2 * 493)  # 8-mers in its c-Myc peaks, and in their two flanks
SCALE = TOTALS[0] / TOTALS[1]


def number(word):
    return int(word.translate(str.maketrans("ACGT", "0123")), 4)


def raw_control(z, test, rescaled):
    """The table rounds the control. Of the whole counts that round to it, the one nearest in z."""
    counts = [count for count in range(200) if round(count * SCALE) == rescaled]
    return min(counts, key=lambda count: abs(z_score(float(test), float(count), *TOTALS) - z))


def seed_of(word, z):
    return Seed(word, z, -10, 100 * pair_counts(encode(word)[None]))


def test_table_1():
    settings = FcmotifSettings(model="zoops", mutation_rate=0.8)
    assert least_frequency(6, settings) == pytest.approx(0.02667, abs=5e-6)
    test, control = np.array([5, 8, 19, 15, 2]), np.array([16, 6, 3, 7, 5])
    assert emerging(test, control, 600, 1.0, 6, settings).tolist() == [2]
    # The fourth word grows 2.14-fold, and fails only by its frequency of 0.025.
    assert emerging(test, control, 560, 1.0, 6, settings).tolist() == [2, 3]
    assert least_frequency(6, replace(settings, model="tcm")) == pytest.approx(
        2 * 0.02667, abs=2e-5
    )


def test_table_2_z_scores():
    assert z_score(119.0, 46.0, *TOTALS) == pytest.approx(19.36, abs=0.005)
    ours = {w: z_score(float(r[1]), float(raw_control(*r)), *TOTALS) for w, r in TABLE_2.items()}
    differing = {word: z for word, z in ours.items() if abs(z - TABLE_2[word][0]) > 0.01}
    # No whole control count gives this row's 21.78.
    assert differing == {"CCCACGTG": pytest.approx(21.65, abs=0.005)}


def test_table_2_gives_the_counts_of_its_bold_rows_less_the_control():
    here, there, expected = np.zeros(4**8, np.int32), np.zeros(4**8, np.int32), np.zeros((8, 4))
    for word, row in (TABLE_2 | {REFERENCE: (19.36, 119, 9)}).items():
        index = number(min(word, reverse_complement(word)))
        here[index], there[index] = row[1], raw_control(*row)
        if row[0] > QUALIFIED:
            expected[np.arange(8), encode(word)] += here[index] - SCALE * there[index]
    seeds = np.array([number(REFERENCE)])
    pairs = neighbourhood_counts(seeds, 8, changes(8), here, there, TOTALS, QUALIFIED)
    assert column_counts(pairs.reshape(7, 4, 4)) == pytest.approx(expected)


def test_neighbourhoods_have_the_sizes_of_equation_14():
    assert [len(set(changes(length).tolist())) - 1 for length in (8, 12)] == [24, 6570]


def test_harbison_similarity_finds_the_shift_and_strand():
    first, second = (
        word_motif(word, 1) for word in ("ACCACGTGAC", reverse_complement("CACGTCACT"))
    )
    assert similarity(first, second) == (pytest.approx(7 / 8), 2, True)


def test_similar_seeds_make_a_longer_motif_and_others_stay_apart():
    words = ["CACCAGGTGG", reverse_complement("GGCCACCAGG"), "CAGGTGGCGC", "TATTTACTTA"]
    clusters = cluster_seeds([seed_of(word, 9 - i) for i, word in enumerate(words)], 50)
    consensuses = [as_motif(matrix_of(pairs)).consensus for _, pairs in clusters]
    assert consensuses == ["GGCCACCAGGTGGCGC", "TATTTACTTA"]


def test_the_threshold_is_the_least_whole_score_under_the_fdr():
    def candidate(test, control, scale):
        here, there = (Sites(*[each.repeat(100)] * 4) for each in (test, control))
        return Candidate(seed, seed.pairs, here, there, (scale * 1e6, 1e6))

    seed = replace(seed_of("CACCAGGTGG", 9), log10_p=-9)
    test, control = np.arange(10) + 0.5, np.repeat([0.5, 1.5, 2.5, 3.5], 3)
    assert candidate(test, control, 0.5).within(0.2).threshold == 4
    assert candidate(test, control, 0.5).within(0.25).threshold == 3
    assert candidate(control, test, 1).within(0.2) is None


def test_the_model_decides_how_many_sites_a_sequence_has():
    texts = two_motifs(400).sequences.strings()
    texts = [text + text if row % 2 else text for row, text in enumerate(texts)]
    found = {m: fcmotif(texts, model=m, max_length=9).motifs[0] for m in ("oops", "zoops", "tcm")}
    counts = {model: np.bincount(one.sites.rows, minlength=400) for model, one in found.items()}
    assert set(counts["oops"]) == {1}
    assert set(counts["zoops"]) == {0, 1}
    assert (counts["tcm"] == 2).sum() > 80
    assert all(one.details["fdr"] < 0.2 for one in found.values())


def test_a_control_hides_the_motif_that_it_shares():
    rng = np.random.default_rng(2)
    control = planted(rng, genomic_noise(rng, 900, 150), [word_motif(MAIN, 0.93)], [0.5])
    (found,) = fcmotif(two_motifs().sequences, control.sequences).motifs
    assert spells(found.motif, MINOR)


def test_motifs_that_share_most_of_their_bases_stay_apart():
    rng, words = np.random.default_rng(3), ("TGGCCACCAGGGGGCGC", "TTCAGCACCATGGACAGC")
    motifs = [word_motif(word, 0.88) for word in words]
    found = fcmotif(planted(rng, genomic_noise(rng, 2000, 150), motifs, [0.5, 0.25]).sequences)
    assert [[spells(one.motif, word) for word in words] for one in found.motifs] == [
        [True, False],
        [False, True],
    ]
