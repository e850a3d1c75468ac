"""Controls, q-values and variants, on simulated DNA that the background model does not fit."""

import numpy as np
import pytest

from benchmarks.synthetic import patchy_noise, plant, word_motif
from tests.built import CTCF, REST
from tests.built import planted as built
from thicweed_core import InputError, cluster, read_clustering, recluster, write_clustering
from thicweed_core.base.kernels.copies import find_copies
from thicweed_core.base.sequences import COMPLEMENT, Sequences, decode
from thicweed_core.base.statistics import adjusted_rand, q_values_against
from thicweed_core.motifs.alignment import core_of
from thicweed_core.sequences.simulated import planted

CORE, OTHER = "CCACCAGGGGGC", "GATTACAGTGCA"


def texts(codes):
    return list(map(decode, codes))


def noise(count, seed=0):
    return patchy_noise(np.random.default_rng(seed), count, 150)


def bound(shares, count=3000, seed=0, fidelity=0.9):
    motifs = [word_motif(word, fidelity) for word in shares]
    return planted(np.random.default_rng(seed), noise(count, seed), motifs, list(shares.values()))


def run(codes, control=None, **options):
    control = None if control is None else texts(control)
    return cluster(texts(codes), control=control, **{"window": 50, "partners": False} | options)


def motifs_of(found):
    return [c.core.consensus for c in found.clusters if c.kind == "motif"]


@pytest.mark.parametrize("controlled", [False, True])
@pytest.mark.parametrize("count", [1000, 8000])
def test_the_patterns_of_ordinary_dna_are_no_motif(count, controlled):
    assert motifs_of(run(noise(count), noise(count, 1) if controlled else None)) == []


def test_a_motif_that_the_controls_have_too_is_not_reported():
    peaks, control = bound({CORE: 0.5, OTHER: 0.2}).codes, bound({CORE: 0.5}, seed=1).codes
    assert motifs_of(run(peaks)) == [CORE, OTHER]
    assert motifs_of(run(peaks, control)) == [OTHER]


def test_unbound_sites_in_the_controls_cost_the_peaks_none_of_theirs():
    simulated, control = bound({CORE: 0.3}), bound({CORE: 0.03}, seed=1).codes
    placed = [
        run(simulated.codes, each).labels[simulated.truth == 1].mean()
        for each in (control, noise(3000, 1))
    ]
    assert placed[0] > placed[1] - 0.02 > 0.8


def test_controls_free_the_only_place_for_the_motif_that_they_lack():
    peaks, control = bound({CORE: 0.7, OTHER: 0.05}).codes, bound({CORE: 0.7}, seed=1).codes
    assert motifs_of(run(peaks, control, max_clusters=1)) == [OTHER]


def test_a_sharp_motif_is_found_wherever_it_lies():
    rng, codes = np.random.default_rng(1), noise(3000)
    plant(rng, codes, word_motif(OTHER), np.arange(900), rng.integers(139, size=900))
    found = run(codes)
    assert motifs_of(found) == [OTHER]
    assert (found.labels[:900] == 1).mean() > 0.8 > 8 * (found.labels[900:] == 1).mean()


@pytest.mark.parametrize(("starts", "motifs"), [((0, 41), 0), ((16, 25), 1)])
def test_a_faint_pattern_must_lie_at_the_summit_and_not_just_clear_of_the_ends(starts, motifs):
    rng, codes = np.random.default_rng(1), noise(6000)[:, :60].copy()
    pattern = word_motif("GATTACAGTCCATGCTAACG", 0.48)
    plant(rng, codes, pattern, np.arange(4000), rng.integers(*starts, size=4000))
    assert len(motifs_of(run(codes, window=30))) == motifs


def test_the_period_of_codons_is_no_motif_even_if_the_controls_lack_it():
    rng, codes = np.random.default_rng(1), noise(2000)
    codons = np.tile([(0.3, 0.1, 0.5, 0.1), (0.35, 0.3, 0.1, 0.25), (0.2, 0.2, 0.1, 0.5)], (40, 1))
    plant(rng, codes, codons, np.arange(1200), rng.integers(30, size=1200))
    assert motifs_of(run(codes, noise(4000, 1))) == []


@pytest.mark.parametrize("word", ["TTATTT", "GGGCGG", "TATATAA"])
def test_a_short_site_that_is_nearly_periodic_is_still_a_motif(word):
    codes = bound({word: 0.7}, 4000, fidelity=0.97).codes
    found, strands = run(codes), zip(texts(codes), texts(COMPLEMENT[codes[:, ::-1]]), strict=True)
    holding = [word in forward or word in reverse for forward, reverse in strands]
    assert found.clusters[0].kind == "motif"
    assert np.mean(found.labels[holding] == 1) > 0.9


def test_a_common_tandem_repeat_makes_no_motif_of_the_rest():
    found = run(bound({"GGAA" * 5: 0.6}, 2000, fidelity=0.97).codes)
    assert [c.kind for c in found.clusters] == ["microsatellite"]


def test_a_tandem_repeat_elsewhere_in_a_peak_does_not_hide_its_site():
    simulated = bound({OTHER: 0.4}, 1500)
    simulated.codes[::2, :30] = np.tile([0, 3], 15)
    found = run(simulated.codes)
    (motif,) = (c for c in found.clusters if c.kind == "motif")
    assert (found.labels[simulated.truth == 1] == motif.number).mean() > 0.85


def test_overlapping_windows_give_no_motif_and_a_warning(caplog):
    loci = patchy_noise(np.random.default_rng(0), 500, 190)
    found = run(np.concatenate([loci[:, :150], COMPLEMENT[loci[:, 170:20:-1]], loci[:, 40:]]))
    assert found.clusters == []
    assert "of 1,500 sequences overlap or repeat an earlier one" in caplog.text


def test_sequences_that_share_only_a_site_or_a_tandem_repeat_are_no_copies():
    codes = noise(400)
    codes[:200, 60:90], codes[200:, 40:100] = codes[0, 60:90], np.tile([1, 0], 30)
    codes[399] = codes[0]
    copies = find_copies(Sequences.from_strings(texts(codes)), np.arange(400))
    assert copies[399]
    assert copies.mean() < 0.02


@pytest.fixture(scope="module")
def loose():
    simulated = bound({"AGATAAGC": 0.4}, 8000)
    return simulated, run(simulated.codes, noise(8000, 1))


def test_control_share_is_the_share_of_unbound_peaks_that_are_placed(loose):
    simulated, found = loose
    (only,) = found.clusters
    placed = (found.labels[simulated.truth == 0] == 1).mean()
    assert placed > 0.03
    assert only.control_share == pytest.approx(placed, abs=0.02)
    assert only.enrichment == pytest.approx(only.size / 8000 / only.control_share)
    assert only.q_value < 1e-50


@pytest.mark.parametrize("level", [0.05, 0.1])
def test_q_values_bound_the_share_of_unbound_peaks(loose, level):
    simulated, found = loose
    assert 0.6 * level < (simulated.truth[found.q_values <= level] == 0).mean() < 1.25 * level


def test_q_values_are_those_of_a_plain_count():
    rng = np.random.default_rng(0)
    scores, null = rng.integers(30, size=50), rng.integers(20, size=80)
    rates = {s: 0.5 * ((null >= s).sum() + 1) / (scores >= s).sum() for s in scores}
    expected = [min(1, *(rate for s, rate in rates.items() if s <= own)) for own in scores]
    assert q_values_against(scores, null, 0.5) == pytest.approx(expected)


def test_without_controls_a_cluster_claims_no_enrichment():
    (only,) = run(bound({CORE: 0.5}, 500).codes).clusters
    assert np.isnan([only.control_share, only.enrichment, only.q_value]).all()


def test_a_faint_part_beside_the_core_makes_a_variant_that_comes_back():
    with_part = np.concatenate([word_motif("TGCAGTTC" + "N" * 8, 0.7), word_motif(CORE)])
    without = word_motif("N" * 16 + CORE)
    rng = np.random.default_rng(0)
    simulated = planted(rng, noise(8000), [without, with_part], [0.7, 0.2])
    first, second = run(simulated.codes[:6000]), run(simulated.codes[2000:])
    for found in (first, second):
        assert motifs_of(found) == [CORE, "TGCAGTTC" + "N" * 8 + CORE]
        assert [c.group for c in found.clusters] == [1, 1]
        assert found.clusters[0].core_end == found.clusters[1].core_end
    assert adjusted_rand(first.labels[2000:], second.labels[:4000]) > 0.7


def test_columns_that_depend_on_each_other_make_no_variant():
    assert len(run(bound({CORE: 0.45, "CCACTAGGTGGC": 0.45}, 6000).codes).clusters) == 1


def test_variants_leave_the_last_place_to_a_different_motif():
    words = {"TCAGCACC" + "N" * gap + "GGACAG": 0.3 for gap in (2, 9)} | {OTHER: 0.03}
    codes = bound(words).codes
    assert [c.group for c in run(codes).clusters] == [1, 1, 3]
    assert motifs_of(run(codes, max_clusters=2))[1] == OTHER


def test_two_motifs_that_share_a_few_bases_are_not_one_group():
    assert [c.group for c in built({CTCF: 1100, REST: 200}).clusters] == [1, 2]


def test_a_stray_column_does_not_stretch_a_core_but_a_half_site_does():
    counts = np.full((50, 4), 4.0)
    counts[20:32], counts[44] = 16 * np.eye(4)[np.arange(12) % 4], (1, 1, 1, 13)
    assert core_of(counts) == (20, 32)
    counts[42:48] = counts[20:26]
    assert core_of(counts) == (20, 48)


def test_recluster_keeps_only_the_figures_that_still_hold(tmp_path):
    words = {"TCAGCACC" + "N" * gap + "GGACAG": 0.3 for gap in (2, 9)} | {OTHER: 0.2}
    found = run(bound(words, 1000).codes, noise(1000, 1))
    write_clustering(recluster(found, max_clusters=2), tmp_path, plots=False)
    fewer = read_clustering(tmp_path)
    assert (np.isnan(fewer.posteriors) == (fewer.labels == 1)).all()
    assert (np.isnan(fewer.q_values) == (fewer.labels <= 1)).all()
    assert np.isnan([fewer.clusters[0].control_share, fewer.clusters[0].q_value]).all()
    assert fewer.clusters[1].enrichment == pytest.approx(found.clusters[2].enrichment, rel=0.01)


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ({"min_rand": 0.5, "split_threshold": 2}, "ignores split_threshold and min_rand"),
        ({"method": "published", "control": ["ACGT"] * 30}, "ignores controls"),
        ({"control": [text[:50] for text in texts(noise(90, 1))]}, "joined end to end"),
        (
            {"control": [text + "ACGT" for text in texts(noise(30, 1))]},
            "30 controls are longer than any peak",
        ),
        ({"control": [*texts(noise(30, 1)), "NN"]}, "1 controls have no A, C, G or T"),
    ],
)
def test_what_is_ignored_or_doubtful_gets_a_warning(caplog, options, warning):
    cluster(texts(noise(40)), **options)
    assert warning in caplog.text


def test_too_few_controls_are_refused(tmp_path):
    (tmp_path / "few.fa").write_text(f">a\n{texts(noise(1, 1))[0]}\n")
    with pytest.raises(InputError, match=r"few\.fa: 1 controls are too few"):
        cluster(texts(noise(40)), control=tmp_path / "few.fa")


def test_a_few_dozen_peaks_without_a_site_are_not_aligned_into_a_motif():
    extra = []
    for seed in range(40):
        rng = np.random.default_rng(seed)
        peaks, control = (rng.integers(4, size=(n, 151), dtype=np.uint8) for n in (120, 3000))
        for first, word in enumerate([CORE, OTHER]):
            rows = np.arange(first, 120, 3)
            plant(rng, peaks, word_motif(word, 0.99), rows, rng.integers(50, 90, len(rows)))
        extra += run(peaks, control, seed=seed).clusters[2:]
    assert [each.core.consensus for each in extra] == []
