"""A user's project, made of the simulated study's files: what runs, and what runs again."""

import re
import shutil
from collections import Counter

import pytest

from tests.demo import CHECKOUT, planned_jobs, snakemake
from thicweed_core.io.tsv import read_tsv

CONFIG = ("--config", "datasets=sets.csv", "genome=data/genome.fa.gz", "outdir=my results")
WITH_TRACKS = (*CONFIG, "genes=data/refGene.txt", "tracks=tracks.tsv")
TRACKS = "name\tsource\tkind\nDNase\tdata/dnase_cell_2.bw\tdnase\n"
BEFORE_CLUSTERING = {"index_genome", "flanks"}
CORE_RULES = BEFORE_CLUSTERING | {"cluster", "describe"}
SETS = "Name,Peaks,Factor\n<b>a/b</b> $x$,current/peaks.bed,{}\n"


@pytest.fixture(scope="module")
def project(demo, tmp_path_factory):
    """A finished run, from a copy of the workflow whose versions tests may edit."""
    folder = tmp_path_factory.mktemp("project")
    (folder / "data").symlink_to(demo / "simulated_study")
    (folder / "new").mkdir()
    shutil.copy(folder / "data/simulated_delta.narrowPeak", folder / "new/peaks.bed")
    (folder / "current").symlink_to("new")
    (folder / "sets.csv").write_text(SETS.format("JUND"))
    (folder / "tracks.tsv").write_text(TRACKS)
    for part in ("config", "envs", "profiles", "workflow"):
        shutil.copytree(CHECKOUT / part, folder / "checkout" / part)
    shutil.copy(CHECKOUT / "Snakefile", folder / "checkout")
    snakemake(folder, *WITH_TRACKS, checkout=folder / "checkout")
    return folder


def reruns(project, *settings):
    jobs = planned_jobs(project, *WITH_TRACKS, *settings, checkout=project / "checkout")
    return {rule: count for rule, count in jobs.items() if rule in CORE_RULES}


def test_own_data_goes_through_the_same_rules_and_nothing_is_simulated(project, demo):
    results = project / "my results"
    assert not (results / "simulated_study").exists()
    ours, theirs = results / "b_a_b_b_x", demo / "simulated_delta"
    assert (ours / "assignments.tsv").read_text() == (theirs / "assignments.tsv").read_text()
    assert (ours / "panel.png").is_file()


def test_a_tracks_table_is_a_target_and_is_guarded_like_any_output(project, tmp_path):
    folder = shutil.copytree(project, tmp_path / "copy", symlinks=True)
    table = folder / "my results/b_a_b_b_x/panel/DNase.tsv.gz"
    own = table.read_bytes()
    table.write_text("mine")
    done = snakemake(folder, *WITH_TRACKS, check=False)
    assert "DNase.tsv.gz: was not written by thicweed" in done.stdout
    table.unlink()
    snakemake(folder, table.relative_to(folder), *WITH_TRACKS)
    assert table.read_bytes() == own
    snakemake(folder, "--delete-all-output", *WITH_TRACKS)
    left = [path for path in (folder / "my results").rglob("*") if path.is_file()]
    assert [p for p in left if {"logs", ".thicweed-record", ".lock"}.isdisjoint(p.parts)] == []


def test_adding_a_track_clusters_nothing_again(project):
    (project / "more.tsv").write_text(TRACKS + "MNase\tdata/nucleosomes.bw\tnucleosome\n")
    assert reruns(project, "tracks=more.tsv") == {"describe": 1}


@pytest.mark.parametrize(
    ("setting", "spared"),
    [
        ("window=40", BEFORE_CLUSTERING),
        ("motif_database=JASPAR2024", CORE_RULES - {"describe"}),
        ("flank=60", {"index_genome"}),
        ("cache=elsewhere", CORE_RULES),
    ],
)
def test_a_setting_reruns_what_depends_on_it(project, setting, spared):
    assert reruns(project, setting) == Counter(CORE_RULES - spared)


@pytest.mark.parametrize(
    ("stage", "rules"), [("describe", {"describe"}), ("cluster", CORE_RULES - BEFORE_CLUSTERING)]
)
def test_a_new_release_reruns_only_the_stages_with_a_new_version(project, stage, rules):
    for script in (project / "checkout/workflow/scripts").iterdir():
        script.write_text(script.read_text() + "# reworded\n")
    path = project / "checkout/workflow/versions.yaml"
    original = path.read_text()
    try:
        path.write_text(original.replace(f"\n{stage}: ", f"\n{stage}: 1"))
        assert set(reruns(project, "redo_earlier=true")) == rules
        done = snakemake(project, "-n", *WITH_TRACKS, checkout=project / "checkout", check=False)
        assert ("To keep them, give another outdir" in done.stdout) == (stage == "cluster")
        assert done.returncode == (stage == "cluster")
    finally:
        path.write_text(original)


def test_the_factor_marks_the_own_site_and_another_only_renames(project):
    table = read_tsv(project / "my results/b_a_b_b_x/clusters.tsv")
    assert table["own"] == ["yes", "no"]  # AP-1, and then CTCF
    (project / "other.csv").write_text(SETS.format("CTCF"))
    assert reruns(project, "datasets=other.csv") == {"describe": 1}


def test_adding_a_data_set_redoes_that_one_and_the_summaries(project):
    more = SETS.format("JUND") + "more,data/simulated_alpha.narrowPeak,\n"
    (project / "more.csv").write_text(more)
    words = (*WITH_TRACKS, "datasets=more.csv")
    output = snakemake(project, "--dry-run", *words, checkout=project / "checkout").stdout
    assert set(re.findall(r"wildcards: dataset=(\w+)", output)) == {"more"}
    assert "Writing my results/atlas.html" in output


def test_a_file_added_to_a_folder_of_results_stops_the_run_that_would_remove_it(project):
    notes = project / "my results/b_a_b_b_x/clusters/notes.txt"
    notes.write_text("mine")
    try:
        words = (*WITH_TRACKS, "window=40")
        done = snakemake(project, *words, checkout=project / "checkout", check=False)
        assert "clusters/notes.txt: was not written by thicweed" in done.stdout
        assert notes.read_text() == "mine"
    finally:
        notes.unlink()


def test_without_pictures_genes_or_tracks_and_then_with_one_data_sets_pictures(project):
    snakemake(project, *CONFIG, "outdir=bare", "pictures=false")
    results = project / "bare"
    assert not [path for path in results.rglob("*") if path.suffix in (".png", ".pdf")]
    assert "b_a_b_b_x/report.html" in (results / "atlas.html").read_text()
    assert "JUND" in (results / "atlas.tsv").read_text()
    done = snakemake(project, *CONFIG, "outdir=bare", "pictures=<b>a/b</b> $x$")
    assert "rule cluster:" not in done.stdout
    assert "panel.png" in (results / "b_a_b_b_x/report.html").read_text()
    assert [path.name for path in (results / "b_a_b_b_x/panel").iterdir()] == ["rows.tsv"]


def test_a_misspelt_key_is_refused_before_any_work(tmp_path):
    done = snakemake(tmp_path, "--config", "windw=40", check=False)
    assert done.returncode != 0
    assert "Did you mean 'window'?" in done.stdout
    assert "Traceback" not in done.stdout
    assert not (tmp_path / "results").exists()
