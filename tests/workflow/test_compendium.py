"""A compendium in the workflow: one of a sheet, and the run's own."""

from tests.annotation.specific.study import write_study
from tests.demo import planned_jobs, snakemake
from thicweed_core import read_clustering
from thicweed_core.io.tsv import read_dicts

CONFIG = ("--config", "datasets=own.tsv", "genome=genome.fa", "pictures=false", "cache=cache")


def test_a_sheets_compendium_is_read_once_and_a_new_data_set_redoes_no_other(tmp_path):
    rows, results = write_study(tmp_path), tmp_path / "results"
    config = (*CONFIG, "compendium=all.tsv", "motif_database=none")
    (tmp_path / "own.tsv").write_text(f"{rows[0]}\nTF0\tTF0.bed\t\n{rows[6]}\n")
    snakemake(tmp_path, *config)
    (only,) = read_dicts(results / "TF0/specific.tsv")
    found = read_clustering(results / "TF0")
    assert [(m.motif.id == only["variants"], m.ubiquitous) for m in found.motifs] == [
        (False, True),
        (True, False),
    ]
    assert found.crowding.max() == 11  # it is known by its file, though its row names no factor
    assert "Crowding" in {row["measure"] for row in read_dicts(results / "TF0/effects.tsv")}
    assert read_dicts(results / "TF5/specific.tsv") == []
    assert "No motif was found that sets" in (results / "TF5/report.html").read_text()
    with (tmp_path / "own.tsv").open("a") as sheet:
        sheet.write(rows[2])
    planned = planned_jobs(tmp_path, *config)
    assert (planned["cluster"], planned["describe"], "compendium" in planned) == (1, 1, False)


def test_the_data_sets_serve_if_their_factors_are_enough(tmp_path):
    rows = write_study(tmp_path)
    (tmp_path / "own.tsv").write_text("\n".join(rows[:11]))
    planned = planned_jobs(tmp_path, *CONFIG)
    assert (planned["compendium"], planned["describe"]) == (1, 10)
    assert "compendium" not in planned_jobs(tmp_path, *CONFIG, "compendium=none")


def test_a_row_with_a_control_is_neither_in_the_atlas_nor_in_figure_4(tmp_path):
    rows = write_study(tmp_path)
    lines = [f"{rows[0]}\tcontrol", *rows[1:3], "versus\tTF0.bed\tTF0\tTF1"]
    (tmp_path / "own.tsv").write_text("\n".join(lines))
    targets = ("results/atlas.tsv", "results/figures/figure4.tsv")
    assert planned_jobs(tmp_path, *targets, *CONFIG)["cluster"] == 2
