"""Each figure's files, on plain input and on awkward input."""

import numpy as np
import pandas as pd
import pytest

from benchmarks.synthetic import word_motif
from tests.built import described, planted
from tests.paper.builders import AP1, CTCF, REST, clustering_of, reverse_complement
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.io.fasta import write_fasta
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.database import load_database
from thicweed_core.paper import timing
from thicweed_core.paper.accuracy import save_accuracy, save_scores, score_methods
from thicweed_core.paper.canonical import check_canonical, save_checks
from thicweed_core.paper.joined_panel import save_joined_panel
from thicweed_core.paper.logo_columns import save_factors, save_finders
from thicweed_core.paper.page import Page
from thicweed_core.paper.recurring import save_recurring
from thicweed_core.pipeline.project.benchmark_sizes import SIZES
from thicweed_core.results.clustering import read_outline
from thicweed_core.sequences.simulated import paper_benchmark
from thicweed_core.views.clustering import write_clustering

AWKWARD = r"=$\frac{a$ <b>a/b</b>"


def table_of(stem):
    """The numbers behind a figure, which must have been drawn too."""
    assert stem.with_suffix(".png").read_bytes().startswith(b"\x89PNG")
    assert stem.with_suffix(".pdf").read_bytes().startswith(b"%PDF")
    return pd.read_csv(stem.with_suffix(".tsv"), sep="\t")


@pytest.fixture(scope="module")
def clusterings():
    return {
        AWKWARD: clustering_of({CTCF: 150, "NN": 50}),
        "second": clustering_of({REST: 100, CTCF: 60}, leftover=40),
        "no clusters": clustering_of({}, leftover=20),
    }


def folders_of(clusterings, tmp_path):
    folders = {name: tmp_path / str(number) for number, name in enumerate(clusterings)}
    for name, folder in folders.items():
        write_clustering(clusterings[name], folder, plots=False)
    return folders


def outlines_of(clusterings, tmp_path):
    return {name: read_outline(each) for name, each in folders_of(clusterings, tmp_path).items()}


def test_figure4_accounts_for_every_cluster(clusterings, tmp_path):
    save_recurring(folders_of(clusterings, tmp_path), tmp_path / "f")
    table = table_of(tmp_path / "f")
    assert list(table.family.fillna("none")) == ["CTCF", "CTCF", "REST", "none"]
    assert list(table.dataset) == [f"'{AWKWARD}", "second", "second", f"'{AWKWARD}"]
    assert list(table.share) == pytest.approx([0.75, 0.3, 0.5, np.nan], abs=0.01, nan_ok=True)


def test_figures_4_and_7_are_drawn_with_no_cluster_at_all(clusterings, tmp_path):
    empty = clusterings["no clusters"]
    save_recurring(folders_of({"a": empty}, tmp_path), tmp_path / "four")
    save_joined_panel(empty, tmp_path / "seven", title=AWKWARD, tracks=[], genes=None)
    assert table_of(tmp_path / "four").empty
    assert list(table_of(tmp_path / "seven")["size"]) == [20]


def test_figure5_lists_each_data_sets_clusters(clusterings, tmp_path):
    save_factors(outlines_of(clusterings, tmp_path), tmp_path / "f")
    assert list(table_of(tmp_path / "f").match.fillna("none")) == ["CTCF", "none", "REST", "CTCF"]


def test_figure6_takes_any_motif_file(clusterings, tmp_path):
    words = {"one": reverse_complement(REST), "two": AP1}
    write_meme(tmp_path / "a.meme", [Motif(id, word_motif(word), 7) for id, word in words.items()])
    write_meme(tmp_path / "b.meme", [])
    (tmp_path / "c.jaspar").write_text(">three\n9 0\n0 9\n0 0\n0 0\n")
    files = {AWKWARD: "a.meme", "found nothing": "b.meme", "counts": "c.jaspar"}
    paths = {label: tmp_path / file for label, file in files.items()}
    outline = outlines_of(clusterings, tmp_path)["second"]
    save_finders(AWKWARD, outline, paths, load_database(), tmp_path / "f")
    table = table_of(tmp_path / "f")
    assert list(table.motif) == ["cluster_1", "cluster_2", "one", "two", "three"]
    assert list(table.match[:3]) == ["REST", "CTCF", "REST"]


def test_the_check_is_drawn_for_data_sets_with_and_without_a_motif(clusterings, tmp_path):
    checks = [check_canonical(name, "", c, load_database()) for name, c in clusterings.items()]
    save_checks(checks, tmp_path / "f")
    assert list(table_of(tmp_path / "f").motif.fillna("none")) == ["CTCF", "REST", "none"]


def test_figure2_gives_means_and_standard_errors_over_the_files(tmp_path):
    tables = [tmp_path / f"{c}.tsv" for c in (0.1, 0.5)]
    for table in tables:
        save_scores(table, 300, float(table.stem), files=2, threads=2)
    save_accuracy(tables, tmp_path / "f")
    found = table_of(tmp_path / "f").set_index(["c", "method"])
    files = pd.concat(pd.read_csv(table, sep="\t") for table in tables).groupby(["c", "method"])
    np.testing.assert_allclose(found.mean_ari, files.ari.mean(), atol=1e-5)
    np.testing.assert_allclose(found.standard_error, files.ari.sem(), atol=1e-5)
    assert set(found.loc[0.1].index) == {"refined", "published", "oracle"}
    assert found.mean_ari[0.1, "oracle"] > found.mean_ari[0.5, "oracle"] + 0.2
    assert found.mean_ari[0.1, "refined"] > 0.6


def program(tmp_path, script):
    (path := tmp_path / "streme").write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    return str(path)


def test_a_streme_that_finds_the_true_motifs_scores_as_the_oracle(tmp_path):
    simulation = paper_benchmark(100, 0.2, 1)
    write_meme(tmp_path / "true.meme", [Motif("m", matrix, 9) for matrix in simulation.motifs])
    streme = program(tmp_path, f'mkdir "$7" && cp "{tmp_path}/true.meme" "$7/streme.txt"')
    scores = score_methods(simulation, 1, streme)
    assert scores["STREME"] == scores["oracle"] > 0.3


def test_a_broken_streme_is_named_with_its_last_words(tmp_path):
    streme = program(tmp_path, "echo out of order >&2; exit 1")
    with pytest.raises(InputError, match="streme: failed: 'out of order'"):
        score_methods(paper_benchmark(50, 0.2, 0), 1, streme)


def test_figure3_times_samples_of_equal_size(clusterings, tmp_path, monkeypatch):
    monkeypatch.setattr(timing, "SIMULATED_COUNTS", (40, 80))
    texts, files = clusterings["second"].sequences.strings(), {}
    for name, count in {AWKWARD: 100, "b": 60, "c": 200, "too small": 9}.items():
        files[name] = tmp_path / f"{count}.fa"
        write_fasta(files[name], ["x"] * count, texts[:count])
    rows = timing.time_methods((AWKWARD, files[AWKWARD]), files, SIZES["quick"], {"seed": 1})
    timing.save_timings(rows, tmp_path / "f")
    table = table_of(tmp_path / "f")
    sizes = table.query("method == 'refined'").groupby("part").sequences.agg(list)
    assert sizes.to_dict() == {"A": [40, 80], "B": [20, 40, 60, 80, 100], "C": [60, 60, 60]}
    assert (table.method == "published").sum() == 10


def test_figure_5_says_how_many_peaks_are_in_no_motifs_cluster(tmp_path, monkeypatch):
    texts = []
    monkeypatch.setattr(Page, "finish", lambda sheet, *_: texts.extend(sheet.words))
    found = planted({CTCF: 50, "CA" * 10: 20}, leftover=30, kinds={"CA" * 10: "microsatellite"})
    found = described(found, {"enrichment": 1.5}, {})
    save_factors(outlines_of({"a": found}, tmp_path), tmp_path / "f")
    assert {"100 peaks, 50.0% in no motif's cluster", "doubtful, 50 (50.0%)"} <= {
        t.text for t in texts
    }
