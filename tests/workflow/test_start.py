"""How a run starts: from another workflow, among the user's files, and in odd surroundings."""

import json
import random
import re
import subprocess
import sys

import numpy as np
import pytest

from tests.demo import CHECKOUT, planned_jobs, snakemake
from thicweed_core.io.fasta import write_fasta
from thicweed_core.io.tsv import read_tsv
from thicweed_core.sequences.simulated import planted, uniform_noise, word_motif

FASTA = ("--config", "datasets=sets.tsv")
IMPORTER = """
module thicweed:
    snakefile: "{checkout}/workflow/Snakefile"
    config: {{"datasets": "sets.tsv", "outdir": "motifs", "window": 20, "pictures": False}}

use rule * from thicweed as thicweed_*

rule count:
    input: rules.thicweed_atlas.output.table
    output: "count.txt"
    shell: "wc -l < {{input}} > {{output}}"
"""


@pytest.fixture
def folder(tmp_path):
    rng = np.random.default_rng(1)
    made = planted(rng, uniform_noise(rng, 150, 60), [word_motif("TGGCCACCAGGGGGCGC")], [0.7])
    write_fasta(tmp_path / "a.fa", made.sequences.ids, made.sequences.strings())
    (tmp_path / "sets.tsv").write_text("name\tpeaks\tfactor\na\ta.fa\tCTCF\n")
    return tmp_path


def refusal(folder, *words, **options):
    done = snakemake(folder, *words, check=False, **options)
    assert done.returncode == 1
    assert "Traceback" not in done.stdout
    assert "Execute" not in done.stdout
    return done.stdout


def test_another_workflow_takes_this_one_in_and_keeps_its_own_files(folder):
    (folder / "Snakefile").write_text(IMPORTER.format(checkout=CHECKOUT))
    (folder / "motifs").mkdir()
    (folder / "motifs/atlas.tsv").write_text("mine")
    assert "atlas.tsv: was not written by thicweed" in refusal(folder, "count", checkout=folder)
    (folder / "motifs/atlas.tsv").unlink()
    snakemake(folder, "count", checkout=folder)
    assert int((folder / "count.txt").read_text()) > 1
    assert read_tsv(folder / "motifs/a/clusters.tsv")["own"] == ["yes"]
    assert planned_jobs(folder, "count", checkout=folder) == {}


def test_both_snakefiles_plan_the_same(folder):
    jobs = planned_jobs(folder, *FASTA, checkout=CHECKOUT / "workflow")
    assert jobs == planned_jobs(folder, *FASTA)
    assert jobs["atlas"] == 1
    assert "controls" not in jobs


@pytest.mark.parametrize("name", ["peaks.tsv", "flanks.fa", "clusters/mine.fa"])
def test_an_input_among_the_outputs_is_refused(name, folder):
    path = folder / "results/a" / name
    path.parent.mkdir(parents=True)
    text = (folder / "a.fa").replace(path).read_text()
    (folder / "sets.tsv").write_text(f"name\tpeaks\na\t{path}\n")
    assert f"results/a/{name}: is an input" in refusal(folder, *FASTA)
    assert path.read_text() == text


def test_foreign_files_under_the_names_of_outputs_and_logs_are_all_found_and_kept(folder):
    plan = snakemake(folder, "--dry-run", *FASTA).stdout
    lines = re.findall(r"(?m)^ +(?:output|log|benchmark): (.*)", plan)
    names = sorted({name for line in lines for name in line.split(", ")} | {"results/atlas.html"})
    assert len(names) > 40
    for chosen in (names, random.Random(1).sample(names, 3)):
        for name in chosen:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text("mine")
        message = refusal(folder, *FASTA)
        more = re.search(r"and (\d+) more", message)
        assert sum(name in message for name in chosen) + int(more[1] if more else 0) == len(chosen)
        for name in chosen:
            assert (folder / name).read_text() == "mine"
            (folder / name).unlink()


def test_thicweed_run_keeps_a_name_as_typed_and_needs_no_home_and_no_utf_8(folder):
    (folder / "settings").mkdir()
    (folder / "sets.tsv").replace(folder / "settings/beside.tsv")
    (folder / "settings/my.yaml").write_text("# Zürich\ndatasets: beside.tsv\n", encoding="utf-16")
    words = ["007/a/flanks.fa", "--configfile", "settings/my.yaml", "--config", "outdir=007"]
    home = {"HOME": str(folder / "a.fa/home"), "PYTHONPATH": str(CHECKOUT)}
    command = [sys.executable, "-m", "thicweed_core", "run", *words]
    done = subprocess.run(command, cwd=folder, env=home, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert (folder / "007/a/flanks.fa").read_text() == (folder / "a.fa").read_text()


def test_a_host_with_snakemake_alone_is_told_so_in_one_line(folder):
    (folder / "filelock.py").write_text("raise ModuleNotFoundError(name='filelock')")
    last = refusal(folder, "--dry-run", PYTHONPATH=str(folder)).splitlines()[-1]
    assert "needs filelock, also with --sdm conda" in last


def test_each_data_set_gets_the_controls_that_it_is_given(demo, folder):
    study = demo / "simulated_study"
    rows = [f"one,{study}/simulated_delta.narrowPeak,", "two,a.fa,one"]
    (folder / "sets.csv").write_text("\n".join(["name,peaks,control", *rows]))
    config = ("--config", "datasets=sets.csv", f"genome={study}/genome.fa.gz", "window=20")
    targets = [f"results/{name}/run.json" for name in ("one", "two")]

    def controls(name):
        return json.loads((folder / f"results/{name}/run.json").read_text())["control_sequences"]

    def count(path):
        """The half that the search does not see."""
        return (path.read_text().count(">") + 1) // 2

    snakemake(folder, *targets, *config, f"control={study}/simulated_epsilon.narrowPeak")
    assert controls("one") == count(demo / "simulated_epsilon/flanks.fa")
    assert controls("two") == count(folder / "results/one/flanks.fa")
    snakemake(folder, *targets, *config, "control=none")
    assert controls("one") == 0
    drawn = json.loads((demo / "simulated_delta/run.json").read_text())["control_sequences"]
    assert drawn == count(demo / "simulated_delta/controls.fa") > 0
