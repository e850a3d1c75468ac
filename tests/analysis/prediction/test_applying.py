import numpy as np
import pandas as pd
import pytest

from tests.analysis.prediction.planted import LONG, dna, opposite, peaks, put, write
from thicweed_core import apply_model, cluster, read_clustering
from thicweed_core.base.kernels.words import WORDS, count_words, number_words, sum_words
from thicweed_core.base.sequences import Sequences
from thicweed_core.cli import main
from thicweed_core.model.regression import fit_regression


def run(*words):
    return main(list(map(str, words)))


def area(high, low):
    return np.mean(high[:, None] > low)


def test_a_model_gives_back_its_own_assignments(found, folder, tmp_path):
    assert (len(found.clusters), len(found.partners)) == (2, 1)
    assert run("apply", folder, folder / "sequences.fa", "--out", tmp_path, "--no-plots") == 0
    for name in ("occurrences.tsv", "pairs.tsv", "motifs.meme", "found_motifs.meme", "model.npz"):
        assert (tmp_path / name).read_bytes() == (folder / name).read_bytes(), name
    old, new = (pd.read_csv(each / "assignments.tsv", sep="\t") for each in (folder, tmp_path))
    assert list(new) == [*old, "log_odds"]
    pd.testing.assert_frame_equal(new[list(old)], old)
    assert new.log_odds.isna().tolist() == [False] * 1100 + [True] * 2


@pytest.mark.parametrize(
    "settings", [{"partners": False}, {"reverse_complements": False}, {"shifts": False}]
)
def test_it_does_so_with_other_settings_and_no_controls(settings):
    rng = np.random.default_rng(2)
    texts = [put(dna(rng, 60), LONG, 20) for _ in range(150)] + [dna(rng, 51) for _ in range(50)]
    found = cluster(texts, **settings)
    again = apply_model(found, texts)
    assert found.clusters
    for name in ("labels", "starts", "reverse", "scores", "posteriors", "q_values"):
        np.testing.assert_array_equal(getattr(again, name), getattr(found, name))


def test_unseen_peaks_are_sorted_and_told_from_unbound_dna(found, folder):
    texts = peaks(np.random.default_rng(5), (50, 150, 200))
    new = apply_model(folder, texts)
    assert np.mean(new.labels == np.repeat([1, 2, 0], [50, 150, 200])) > 0.9
    assert [c.label for c in new.clusters] == [c.label for c in found.clusters]
    assert area(new.log_odds[:200], new.log_odds[200:]) > 0.95
    assert np.median(new.log_odds[200:]) < 0 < np.median(new.log_odds[:200])
    assert (apply_model(found, texts, threads=2).log_odds == new.log_odds).all()


@pytest.mark.parametrize("length", [7, 100, 101, 400])
def test_a_sequence_and_its_reverse_complement_score_alike(found, length):
    texts = [put(t, "NN", 2) for t in peaks(np.random.default_rng(length), (9, 9, 9), 400)]
    texts = [text[200 - length // 2 :][:length] for text in texts]
    odds = apply_model(found, texts + list(map(opposite, texts))).log_odds
    assert odds[:27] == pytest.approx(odds[27:], abs=1e-9)
    assert apply_model(found, texts[:1]).log_odds[0] == pytest.approx(odds[0], abs=1e-9)


@pytest.mark.parametrize("counts", [(0, 5, 0), (0, 0, 1)])
def test_every_command_takes_a_result_with_empty_clusters(folder, tmp_path, counts):
    fasta, out = write(tmp_path / "a.fa", peaks(np.random.default_rng(3), counts)), tmp_path / "out"
    assert run("apply", folder, fasta, "--out", out, "--report") == 0
    assert [each.size for each in read_clustering(out).clusters] == list(counts[:2])
    page = (out / "report.html").read_text()
    assert "sorted by the model of an earlier run" in page
    assert "Sequences were clustered" not in page
    assert run("recluster", out, "--max-clusters", 1, "--out", tmp_path / "r", "--no-plots") == 0
    assert run("dependencies", out, "--out", tmp_path / "d", "--report") == 0
    assert run("export", out, "--out", tmp_path / "e") == 0
    assert run("panel", out, "--out", tmp_path / "p.svg") == 0
    assert apply_model(out, [LONG * 5]).log_odds == apply_model(folder, [LONG * 5]).log_odds


def test_peaks_are_cut_as_long_as_the_models_and_each_is_accounted_for(folder, tmp_path, capsys):
    genome = write(tmp_path / "g.fa", ["".join(peaks(np.random.default_rng(4), (2, 1, 0)))])
    bed, out = tmp_path / "a.bed", tmp_path / "out"
    bed.write_text("s0\t240\t260\ns0\t40\t60\nother\t40\t60\n")
    assert run("apply", folder, bed, "--out", out) == 1
    assert "--genome" in capsys.readouterr().err
    options = "--out", out, "--no-plots", "--report", "--cache", tmp_path / "cache"
    assert run("apply", folder, bed, "--genome", genome, *options) == 0
    new = read_clustering(out)
    assert (new.sequences.ids, new.labels.tolist()) == (["s0:200-300", "s0:0-100"], [2, 1])
    assert "chromosome_missing" in (out / "peaks.tsv").read_text()
    assert (
        run("apply", folder, genome, "--genome", genome, "--out", tmp_path / "whole", "--no-plots")
        == 0
    )
    assert not (tmp_path / "whole/peaks.tsv").exists()


def test_a_result_is_not_replaced_by_its_own_model(folder, capsys):
    assert run("apply", folder, folder / "windows.fa", "--out", folder) == 1
    assert "Give another folder" in capsys.readouterr().err


def test_words_are_numbered_summed_and_counted_as_plain_code_does():
    rng = np.random.default_rng(0)
    texts = ["".join(rng.choice(list("AACCGGTTN"), length)) for length in (0, 5, 6, 40, 300)]
    plain = [
        [int(w.translate(str.maketrans("ACGT", "0123")), 4) for w in words if "N" not in w]
        for words in ([text[i : i + 6] for i in range(len(text) - 5)] for text in texts)
    ]
    given, table = Sequences.from_strings(texts), np.append(rng.random(WORDS), 0)
    words = number_words(given.codes, given.offsets)
    assert sum_words(words, given.offsets, table) == pytest.approx([table[p].sum() for p in plain])
    counts = sum(
        row * np.bincount(np.array(p, int), minlength=WORDS) for row, p in enumerate(plain)
    )
    assert (count_words(words, given.offsets, np.arange(5.0))[:WORDS] == counts).all()


def test_the_regression_finds_planted_odds_whatever_the_share_of_peaks():
    """Normal features one deviation apart have log odds of x - 1/2."""
    rng, is_peak = np.random.default_rng(0), np.arange(8000) < 6500
    features = (rng.normal(size=8000) + is_peak)[:, None]
    texts = Sequences.from_strings([dna(rng, 16) for _ in range(8000)])
    fit = fit_regression(features, texts, is_peak, both_strands=True)
    assert (fit.intercepts.mean(), fit.features.mean()) == pytest.approx((-0.5, 1), abs=0.08)


@pytest.mark.parametrize(("planted", "least", "most"), [(0, 0.44, 0.56), (500, 0.95, 1)])
def test_a_runs_own_peaks_and_controls_are_told_apart_as_well_as_new_ones(planted, least, most):
    rng = np.random.default_rng(6)
    own, new = (peaks(rng, (0, planted, 500 - planted)) + peaks(rng, (0, 0, 500)) for _ in range(2))
    found = cluster(own[:500], control=own[500:], window=30)
    for texts in (own, [opposite(text[1:]) for text in own], new):
        odds = apply_model(found, texts).log_odds
        assert least < area(odds[:500], odds[500:]) <= most
