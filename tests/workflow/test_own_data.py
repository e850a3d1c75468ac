"""A user's project, made of the simulated study's files: what runs, and what runs again."""

import shutil
from collections import Counter

import pytest

from tests.demo import CHECKOUT, planned_jobs, snakemake

CONFIG = ("--config", "datasets=sets.csv", "genome=data/genome.fa.gz", "outdir=my results")
WITH_TRACKS = (*CONFIG, "genes=data/refGene.txt", "tracks=tracks.tsv")
TRACKS = "name\tsource\tkind\nDNase\tdata/dnase_cell_2.bw\tdnase\n"
CORE_RULES = {"index_genome", "flanks", "cluster", "logos", "signal", "tss_distances", "panel"}


@pytest.fixture(scope="module")
def project(demo, tmp_path_factory):
    """A finished run, from a copy of the checkout whose code tests may edit."""
    folder = tmp_path_factory.mktemp("project")
    (folder / "data").symlink_to(demo / "simulated_study")
    (folder / "sets.csv").write_text("Name,Peaks\n<b>a/b</b> $x$,data/simulated_delta.narrowPeak\n")
    (folder / "tracks.tsv").write_text(TRACKS)
    for part in ("config", "envs", "profiles", "thicweed_core", "workflow"):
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


def test_adding_a_track_reads_only_that_track(project):
    (project / "more.tsv").write_text(TRACKS + "MNase\tdata/nucleosomes.bw\tnucleosome\n")
    assert reruns(project, "tracks=more.tsv") == {"signal": 1, "panel": 1}


@pytest.mark.parametrize(
    ("setting", "spared"),
    [
        ("window=40", {"index_genome", "flanks"}),
        ("flank=60", {"index_genome"}),
        ("cache=elsewhere", CORE_RULES),
    ],
)
def test_a_setting_reruns_what_depends_on_it(project, setting, spared):
    assert reruns(project, setting) == Counter(CORE_RULES - spared)


@pytest.mark.parametrize(
    ("module", "rules"),
    [
        ("plots/logo.py", {"logos", "panel"}),
        ("annotation/tss.py", {"tss_distances", "panel"}),
        ("kernels/scan.py", CORE_RULES - {"index_genome", "flanks"}),
    ],
)
def test_editing_the_core_reruns_what_imports_it(project, module, rules):
    path = project / "checkout/thicweed_core" / module
    original = path.read_text()
    try:
        path.write_text(original + "EDITED = True\n")
        assert set(reruns(project)) == rules
    finally:
        path.write_text(original)


def test_genes_and_tracks_are_optional(project):
    snakemake(project, *CONFIG, "outdir=bare")
    folder = project / "bare/b_a_b_b_x"
    assert (folder / "panel.png").is_file()
    assert [path.name for path in (folder / "panel").iterdir()] == ["rows.tsv"]


def test_a_misspelt_key_is_refused_before_any_work(tmp_path):
    done = snakemake(tmp_path, "--config", "windw=40", check=False)
    assert done.returncode != 0
    assert "Did you mean 'window'?" in done.stdout
    assert "Traceback" not in done.stdout
    assert not (tmp_path / "results").exists()
