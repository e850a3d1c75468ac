"""Known motifs, classes, strength and contributions: found where planted, and only there."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pyBigWig
import pytest

from tests.analysis.grammar.regions import WORDS, regions, strengths_of
from tests.analysis.grammar.study import study, thicweed
from tests.analysis.prediction.planted import dna, opposite, write
from thicweed_core import InputError, apply_model, cluster, name_clusters, read_clustering
from thicweed_core.analysis.grammar.api import with_grammar
from thicweed_core.annotation.summary import answer_of
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import encode
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.model.grammar import ClassShare
from thicweed_core.model.share import Share
from thicweed_core.motifs.database import Database, load_database
from thicweed_core.views.grammar import by_class

__all__ = ["study"]


def table(path):
    return pd.read_csv(path, sep="\t")


def id_of(word, found):
    core = word[2:-2]
    (motif,) = (m for m in found.motifs if core in (c := m.core.consensus) or opposite(core) in c)
    return motif.motif.id


@pytest.fixture(scope="module")
def independent():
    """Four motifs that have nothing to do with each other."""
    rng = np.random.default_rng(2)
    texts, _, has = regions(rng, 1500, [(0.4, 0.4, 0.3, 0.3)])
    return cluster(texts, control=[dna(rng, 120) for _ in texts]), has


def known_in(rng, word, database, factor=""):
    """A fifth of 100 peaks hold the word, which is put in after a search that so found nothing."""
    texts, controls = ([dna(rng, 100) for _ in range(count)] for count in (100, 2000))
    found = name_clusters(cluster(texts, control=controls), database, factor=factor)
    codes, letters = found.samples.dna.sequences.codes, encode(word)
    for start in 100 * np.arange(20) + rng.integers(30, 60, 20):
        np.copyto(codes[start : start + len(word)], letters, where=letters < 4)
    found = replace(found, samples=found.samples.without(codes > 4, found.samples.is_distinct))
    return with_grammar(found, database)


def matrix(name, word):
    return Motif(name, np.vstack([np.eye(4) * 0.96 + 0.01, [0.25] * 4])[encode(word)], 200, name)


@pytest.mark.parametrize("word", ["TGACTCAGCA", "CGGANNNNNNNNNTCCG"])
def test_a_known_motif_that_the_search_misses_is_listed_once(word):
    rng, jaspar = np.random.default_rng(0), load_database()
    motifs = [*jaspar.motifs, matrix("ours", word)]
    database = Database(motifs, [*jaspar.families, ""], jaspar.record)
    rows = known_in(rng, word, database).grammar.known_motifs
    (row,) = (each for each in rows if each.q_value < 0.05)
    assert word[1:4] in row.consensus + opposite(row.consensus)
    assert row.share_low < 0.2 < row.share_high


def test_unbound_dna_has_no_known_motif_and_the_factors_own_is_measured_anyway():
    found = known_in(np.random.default_rng(0), "", load_database(), factor="CTCF")
    rows = found.grammar.known_motifs
    assert answer_of(found).headline == "No motif was found in 100 peaks."
    assert min(each.q_value for each in rows) > 0.05
    assert [each.share_high < 0.1 for each in rows if each.match == "CTCF"] == [True]


def test_the_answer_tells_of_an_own_site_that_only_the_known_motifs_show():
    found = known_in(np.random.default_rng(0), "ATGACTCATC", load_database(), factor="FOS")
    assert answer_of(found).headline.endswith("own site was enriched, but missed by the search.")


def test_a_found_motif_keeps_its_figures_and_lends_none_to_those_like_it(study):
    known = table(study[0] / "out/known_motifs.tsv").query("q_value < 0.05").set_index("motif")
    found = table(study[0] / "out/found_motifs.tsv").set_index("motif")
    assert len(known) >= 3 and known.index.notna().all() and known.index.is_unique
    assert np.allclose(known.share, found.share[known.index], atol=1e-4)


def test_classes_follow_the_kinds_of_region(study):
    folder, _, kinds, has = study
    classes, shares = (
        table(folder / "out/assignments.tsv")["class"],
        table(folder / "out/region_classes.tsv"),
    )
    assert set(classes) == {1, 2}
    assert adjusted_rand(classes[has.any(axis=1)], kinds[has.any(axis=1)]) > 0.97
    first = shares[shares.motif == id_of(WORDS[0], read_clustering(folder / "out"))]
    assert sorted(first.share) == pytest.approx([0, 0.8], abs=0.06)


def test_independent_motifs_make_one_class(independent):
    found = with_grammar(independent[0], "none")
    assert len(found.motifs) == 4 and set(found.classes) == {1}


def test_strength_is_put_down_to_the_planted_terms_alone(independent):
    found, has = independent
    strengths = strengths_of(np.random.default_rng(0), has)
    whole, *terms = with_grammar(found, "none", strengths=strengths).grammar.strength
    sure = {(t.term, *sorted(t[1:3])) for t in terms if t.q_value < 0.001 and t.effect > 0}
    first, _, *last = (id_of(word, found) for word in WORDS)
    assert {each for each in sure if each[0] == "together"} == {("together", *sorted(last))}
    assert ("site", "", first) in sure and ("site", "", id_of(WORDS[1], found)) not in sure
    assert 0.5 < whole.effect < 0.75
    losses = with_grammar(found, "none", strengths=-np.log(strengths)).grammar.strength[1:]
    assert [-each.effect for each in losses] == pytest.approx([t.effect for t in terms], abs=1e-3)


def test_shuffled_strengths_give_no_effect(independent):
    (found, has), rng = independent, np.random.default_rng(0)
    for _ in range(5):
        strengths = rng.permutation(strengths_of(rng, has))
        terms = with_grammar(found, "none", strengths=strengths).grammar.strength
        assert len(terms) > 10 and min(each.q_value for each in terms) > 0.01


def test_strengths_that_say_nothing_are_not_fitted_and_too_few_are_refused(independent):
    for value in (np.nan, 7):
        found = with_grammar(independent[0], "none", strengths=[value] * 1500)
        assert not found.grammar.strength
    assert apply_model(found, ["ACGT" * 30]).predicted_strengths is None
    with pytest.raises(InputError, match="3 strengths came with 1500 sequences"):
        with_grammar(independent[0], strengths=[1, 2, 3])


def test_apply_predicts_the_strength_of_new_sequences(study, tmp_path):
    texts, _, has = regions(rng := np.random.default_rng(5), 400)
    fasta = write(tmp_path / "new.fa", texts)
    assert not thicweed("apply", study[0] / "out", fasta, "--no-plots", "--out", tmp_path / "new")
    said, true = table(tmp_path / "new/assignments.tsv").predicted_strength, strengths_of(rng, has)
    assert said.rank().corr(pd.Series(true).rank()) > 0.5
    assert said.median() == pytest.approx(np.median(true), rel=0.3)


@pytest.mark.parametrize(
    "text", ["my\town\n1\t2\n", "file\tstatus\tstrength\tid\nx\tkept\t1\ts0\n"]
)
def test_another_table_beside_the_sequences_is_not_taken_for_theirs(tmp_path, text):
    fasta = write(tmp_path / "in.fa", regions(np.random.default_rng(0), 60)[0])
    (tmp_path / "in.peaks.tsv").write_text(text)
    assert not thicweed("cluster", fasta, "--no-plots", "--out", tmp_path / "out")
    assert table(tmp_path / "out/strength.tsv").empty


def test_threads_change_no_byte(study, tmp_path):
    folder, options = study[0], ("--no-plots", "--threads", 2, "--out", tmp_path)
    assert not thicweed("cluster", folder / "in.fa", "--control", folder / "controls.fa", *options)
    for name in ("known_motifs.tsv", "region_classes.tsv", "strength.tsv", "gaps.tsv", "model.npz"):
        assert (tmp_path / name).read_bytes() == (folder / "out" / name).read_bytes()


def test_export_gives_the_matrix_and_puts_the_score_on_the_sites(study, tmp_path):
    folder, texts, _, has = study
    assert not thicweed("export", folder / "out", "--out", tmp_path)
    found, matrix = read_clustering(folder / "out"), table(tmp_path / "motif_matrix.tsv")
    assert ((matrix[[id_of(word, found) for word in WORDS]] > 0) == has).mean(axis=None) > 0.98
    with pyBigWig.open(str(tmp_path / "contributions.bw")) as track:
        nats = track.values("chr1", 0, 120 * len(texts), numpy=True).reshape(-1, 120)
    is_site = np.zeros(nats.shape, bool)
    for row, text in enumerate(texts):
        for word in filter(text.count, [*WORDS, *map(opposite, WORDS)]):
            is_site[row, text.index(word) :][: len(word)] = True
    for rows in (slice(0, None, 5), slice(1, None, 5)):  # peaks of either strand
        assert nats[rows][is_site[rows]].mean() > 15 * abs(nats[rows][~is_site[rows]].mean())
    scores = apply_model(found, found.sequences).log_odds
    assert np.polyfit(nats.sum(axis=1), scores, 1)[0] == pytest.approx(1, abs=0.1)
    assert np.corrcoef(nats.sum(axis=1), scores)[0, 1] > 0.95


def test_a_class_is_named_by_a_motif_that_nearly_all_peaks_hold(independent):
    found = independent[0]
    shares = [(0.9, 0.3, 0.1, 0.1), (0.3, 0.1, 0.9, 0.1)]
    overall = [Share(each, 0, 1) for each in (0.88, 0.25, 0.15, 0.1)]
    motifs = [
        replace(m, share=s, label=x) for m, s, x in zip(found.motifs, overall, "ABCD", strict=True)
    ]
    rows = [
        ClassShare(n + 1, 750, m.motif.id, shares[n][i])
        for n in (0, 1)
        for i, m in enumerate(motifs)
    ]
    grammar, classes = found.grammar._replace(region_classes=rows), np.repeat([1, 2], 750)
    named = by_class(replace(found, motifs=motifs, grammar=grammar, classes=classes))
    assert [each.label for each in named.clusters] == ["A, B", "C"]


def test_the_panel_is_drawn_by_class_only_where_there_are_classes(study, tmp_path, capsys):
    assert not thicweed("panel", study[0] / "out", "--by-class", "--out", tmp_path / "panel.svg")
    assert "Class 2" in (tmp_path / "panel.svg").read_text()
    fasta = write(tmp_path / "in.fa", [dna(np.random.default_rng(i), 80) for i in range(60)])
    assert not thicweed("cluster", fasta, "--no-plots", "--out", tmp_path / "out")
    assert thicweed("panel", tmp_path / "out", "--by-class", "--out", tmp_path / "none.svg")
    assert "Leave out --by-class" in capsys.readouterr().err
