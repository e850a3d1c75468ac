"""The sheet's columns `comparison` and `condition`."""

import logging

from tests.demo import planned_jobs, snakemake
from tests.workflow.small import visible, words, write_inputs
from thicweed_core.io.tsv import read_tsv
from thicweed_core.pipeline.project.comparisons import plan_comparisons
from thicweed_core.pipeline.project.dataset_sheet import read_datasets
from thicweed_core.pipeline.project.problems import Problems


def planned(folder, sheet):
    (folder / "a.bed").write_text("chr1\t1\t9\n")
    (folder / "sets.tsv").write_text(sheet)
    return plan_comparisons(read_datasets(folder / "sets.tsv", Problems()))


def test_a_row_may_be_in_several_comparisons_and_one_of_one_condition_is_not_made(tmp_path):
    rows = ["a\tDrug test\tmock", "b\tdrug test, cells\tMock", "c\tDrug test\t", "d\tNA\tmock"]
    sheet = "peaks\tname\tComparison\tcondition\n" + "".join(f"a.bed\t{row}\n" for row in rows)
    comparisons, (warning,) = planned(tmp_path, sheet)
    assert comparisons == {"Drug_test": {"a": "mock", "b": "mock", "c": "c"}}
    assert "'cells' has one condition" in warning


def test_a_condition_alone_is_still_a_labs_own_column(tmp_path, caplog):
    caplog.set_level(logging.WARNING)
    sheet = "peaks\tname\treplicate\tcondition\na.bed\ta\t1\tx\na.bed\ta\t2\ty\n"
    assert planned(tmp_path, sheet) == ({}, [])
    assert "condition" in caplog.text


def test_the_workflow_makes_a_comparison_and_links_it(demo, tmp_path):
    (tmp_path / "data").symlink_to(demo / "simulated_study")
    rows = [f"{name}\tdata/simulated_{name}.narrowPeak\tboth\n" for name in ("delta", "gamma")]
    rows.append("apart\tdata/simulated_delta.narrowPeak\t\tgamma\n")
    (tmp_path / "sets.tsv").write_text("name\tpeaks\tcomparison\tcontrol\n" + "".join(rows))
    (tmp_path / "tracks.tsv").write_text("name\tsource\nDNase\tdata/dnase_cell_2.bw\n")
    config = "--config", "datasets=sets.tsv", "genome=data/genome.fa.gz", "tracks=tracks.tsv"
    snakemake(tmp_path, *config, "pictures=false")
    folder = tmp_path / "results/comparisons/both"
    assert "changed" in read_tsv(folder / "shares.tsv")["verdict"]
    assert "NA" not in read_tsv(folder / "classes.tsv")["median_DNase"]
    assert (folder / "peaks/delta.specific.bed").stat().st_size > 0
    assert "../comparisons/both/report.html" in (tmp_path / "results/delta/report.html").read_text()
    assert "peaks of gamma" in (tmp_path / "results/apart/report.html").read_text()
    assert not planned_jobs(tmp_path, *config, "pictures=false")


def test_a_dropped_track_comparison_or_data_set_leaves_nothing_that_passes_for_current(tmp_path):
    results, sheet = write_inputs(tmp_path) / "results", tmp_path / "sets.tsv"
    (tmp_path / "open.bedGraph").write_text("chr1\t0\t30000\t1\nchr1\t30000\t60000\t2\n")
    (tmp_path / "tracks.tsv").write_text("name\tsource\nOpen\topen.bedGraph\n")
    sheet.write_text(both := "name\tpeaks\tcomparison\na\tpeaks.bed\tc\nb\tpeaks.bed\tc\n")
    snakemake(tmp_path, *words(tracks="tracks.tsv"))
    assert "median_Open" in read_tsv(results / "comparisons/c/classes.tsv")
    done = snakemake(tmp_path, "results/a/effects.tsv", *words())
    assert "results/comparisons/c/report.html" in done.stdout.partition("are outdated until")[2]
    snakemake(tmp_path, *words())
    assert "median_Open" not in read_tsv(results / "comparisons/c/classes.tsv")
    assert not list(results.rglob("Open.*"))

    before = visible(results)
    (results / "b/notes.txt").write_text("mine")
    sheet.write_text("name\tpeaks\na\tpeaks.bed\n")
    assert "no longer in the sheet" in snakemake(tmp_path, *words()).stdout
    assert [path.name for path in (results / "b").iterdir()] == ["notes.txt"]
    assert not (results / "comparisons").exists()
    assert (results / "_dropped/b/model.npz").read_bytes() == before["b/model.npz"]
    sheet.write_text(both)
    assert "rule cluster" not in snakemake(tmp_path, *words()).stdout
    assert visible(results) == before | {"b/notes.txt": b"mine"}
