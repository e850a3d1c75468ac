"""The command, with folders as people have them, and the files that it writes."""

from pathlib import Path

import pandas as pd
import pytest

from tests.analysis.comparison.studies import OTHER, SITE, cluster_of, peaks, put_aside, result
from thicweed_core import (
    InputError,
    apply_model,
    compare,
    read_clustering,
    write_clustering,
    write_comparison,
)
from thicweed_core.cli import main

COMMON = peaks(300, 1, share=0.9)


@pytest.fixture(scope="module")
def pair(tmp_path_factory):
    folder = tmp_path_factory.mktemp("simulated")
    own = [put_aside(peak, OTHER) for peak in peaks(150, 3, share=0.2)]
    first = result(folder / "first", COMMON + peaks(150, 2, share=0.2))
    return [first, result(folder / "second", COMMON + own)]


def read(path, **options):
    return pd.read_csv(path, sep="\t", **options)


def test_the_command_writes_tables_beds_a_figure_and_a_page(pair, tmp_path, caplog):
    words = ["compare", *map(str, pair), "--out", str(tmp_path), "--names", "=1+1", "<b>late"]
    assert main(words) == 0
    assert "Gained share in <b>late" in caplog.text
    page = (tmp_path / "report.html").read_text()
    assert ("Gained share in &lt;b&gt;late" in page, "<b>late" in page) == (True, False)
    assert (tmp_path / "comparison.pdf").stat().st_size > 0
    shares, members = read(tmp_path / "shares.tsv"), read(tmp_path / "members.tsv")
    assert list(shares.dataset) == ["'=1+1", "<b>late"] * 2
    listed = members.groupby(["motif", "dataset"]).size()
    for row in shares.itertuples():
        assert listed.get((f"cluster_{row.cluster}", row.dataset), 0) == pytest.approx(
            row.peaks, abs=20
        )
    assert read(tmp_path / "bases.tsv").position.min() == -4

    classes = read(tmp_path / "classes.tsv")
    assert (
        list(zip(classes["class"], classes.peaks, strict=True))
        == [
            ("shared", 300),
            ("specific", 150),
        ]
        * 2
    )
    assert list(classes.with_site) == pytest.approx([0.9, 0.2, 0.9, 1], abs=0.08)
    assert list(classes["median_strength"]) == [150.5, 75.5] * 2
    bed = read(tmp_path / "peaks/b_late.specific.bed", header=None)
    assert (set(bed[0]), len(bed), bed[3].str.contains("cluster_2").all()) == ({"chr3"}, 150, True)

    assert main([*words[:5], "--no-plots"]) == 0
    left = {path.name.split(".")[0] for path in tmp_path.glob("peaks/*")}
    assert (left, list(tmp_path.glob("comparison.*"))) == ({"first", "second"}, [])


def test_longer_sequences_are_cut_and_their_sites_keep_their_places(pair, tmp_path):
    def padded(peak):
        start = int(peak.id.partition(":")[2].partition("-")[0])
        return peak._replace(
            id=f"1:{start - 20}-{start + 120}", text=f"{'N' * 20}{peak.text}{'N' * 20}"
        )

    found = compare([pair[0], result(tmp_path / "wide", list(map(padded, COMMON[1:])))])
    assert found.notes == ["The sequences differ in length, so only their middle 100 bp count."]
    assert set(found.classes[450:]) == {"shared"}
    starts = dict(zip(found.sites.rows.tolist(), found.sites.starts.tolist(), strict=True))
    assert {starts[row + 449] - starts[row] for row in range(1, 300) if row in starts} == {20}


@pytest.mark.parametrize("moved", [lambda row: row + 1, lambda row: row + 5000])
def test_different_assemblies_are_compared_without_their_coordinates(pair, tmp_path, moved):
    places = (1000 * moved(row) for row in range(300))
    rows = [p._replace(id=f"chr1:{at}-{at + 100}") for p, at in zip(COMMON, places, strict=True)]
    found = compare([pair[0], result(tmp_path / "other", rows)])
    assert "first and other are not of one assembly" in found.notes[0]
    assert (found.regions, found.shares[1].share) == ([], pytest.approx(0.9, abs=0.03))


def test_data_sets_with_no_motif_and_no_coordinates(pair, tmp_path):
    def empty(seed):
        rows = [peak._replace(id=f"p{i}") for i, peak in enumerate(peaks(200, seed, share=0))]
        return result(tmp_path / str(seed) / "out", rows, strengths=False)

    blank = [empty(7), empty(8)]
    found = compare([pair[0], blank[0]])
    assert found.shares_of(cluster_of(found, SITE))[1].verdict == "changed"
    assert "No motif had been found in out" in found.notes[-1]
    write_comparison(found := compare(blank), tmp_path / "neither")
    assert found.conditions == ["7", "8"]
    assert "No motif was found in any" in (tmp_path / "neither/report.html").read_text()
    assert read(tmp_path / "neither/shares.tsv").empty


def test_the_published_methods_clusters_are_pooled_too(pair, tmp_path):
    found = compare([pair[0], result(tmp_path / "old", COMMON, method="published")])
    in_old = sum(
        row.share for row in found.shares if row.dataset == "old" and "CGTCA" in row.consensus
    )
    assert in_old == pytest.approx(0.9, abs=0.06)


def test_an_applied_model_may_have_empty_clusters(pair, tmp_path):
    applied = apply_model(pair[1], [peak.text for peak in peaks(20, 9, share=1)])
    assert min(cluster.size for cluster in applied.clusters) == 0
    write_clustering(applied, tmp_path, plots=False)
    found = compare([pair[0], tmp_path])
    assert found.shares_of(cluster_of(found, SITE))[1].share > 0.9


def test_folders_of_earlier_releases_are_compared(pair):
    stored = Path(__file__).parents[2] / "promises"
    folders = [path.parent for path in sorted(stored.rglob("assignments.tsv"))]
    assert folders
    found = compare([pair[0], *folders])
    for folder, experiment in zip(folders, found.experiments[1:], strict=True):
        own = sum(c.size for c in read_clustering(folder).clusters if c.kind == "motif")
        assert sum(row.peaks for row in found.shares if row.dataset == experiment.name) > 0.7 * own


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["{0}", "{0}/../first"], "is given twice"),
        (["{0}"], "two or more result folders"),
        (["{0}", "{0}/nowhere"], "has no run.json"),
        (["{0}", "{1}", "--names", "a"], "2 folders need as many names, not 1"),
        (["{0}", "{1}", "--names", "a", "A"], "the same name"),
        (["{0}", "{1}", "--conditions", "a", "a"], "of one condition"),
        (["{0}", "{1}", "--out", "{1}"], "was written by `thicweed cluster`"),
    ],
)
def test_a_mistake_gets_a_message_and_writes_nothing(pair, tmp_path, capsys, words, message):
    assert main(["compare", "--out", str(tmp_path), *(word.format(*pair) for word in words)]) == 1
    assert message in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_a_users_file_is_not_overwritten_and_a_comparison_is_no_clustering(pair, tmp_path):
    (tmp_path / "shares.tsv").write_text("mine")
    with pytest.raises(InputError, match="was not written by thicweed"):
        write_comparison(found := compare(pair), tmp_path, plots=False)
    assert (tmp_path / "shares.tsv").read_text() == "mine"
    write_comparison(found, tmp_path / "done", plots=False)
    with pytest.raises(InputError, match="holds no clustering"):
        compare([pair[0], tmp_path / "done"])
