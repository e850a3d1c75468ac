"""How a run starts: from another workflow, among the user's files, and in odd surroundings."""

import json
import random
import re
import subprocess
import sys

import numpy as np
import pytest
from filelock import FileLock

from benchmarks.synthetic import word_motif
from tests.demo import CHECKOUT, planned_jobs, snakemake
from thicweed_core.io.fasta import write_fasta
from thicweed_core.io.tsv import read_tsv
from thicweed_core.sequences.simulated import planted, uniform_noise

FASTA = ("--config", "datasets=sets.tsv")
IMPORTER = """
import gc, inspect, os, sys
import snakemake.benchmark, snakemake.script

def state():
    modules = [m for name, m in sys.modules.items() if name.split(".")[0] == "snakemake"]
    classes = [c for m in modules for c in vars(m).values() if inspect.isclass(c)]
    parts = {{
        (id(owner), name): part
        for owner in (*modules, *classes)
        for name, part in vars(owner).items()
        if callable(part) or isinstance(part, property)
    }}
    return parts, dict(os.environ), gc.get_threshold(), set(vars(workflow))

parts, *others = state()

rule count:
    input: "motifs/atlas.tsv"
    output: "count.txt"
    shell: "wc -l < {{input}} > {{output}}"

rule call_peaks:
    output: "called.fa"
    shell: "cp a.fa {{output}}"

module thicweed:
    snakefile: "{checkout}/workflow/Snakefile"
    config: {{"datasets": "made.tsv", "outdir": "motifs", "window": 20, "pictures": False}}

use rule * from thicweed as thicweed_*

assert state()[1:] == tuple(others)

onsuccess:
    now = state()[0]
    print("replaced:", [key[1] for key in parts if now[key] is not parts[key]], len(parts) > 1000)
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


def test_as_a_module_it_leaves_the_host_alone_and_takes_what_the_host_makes(folder):
    (folder / "Snakefile").write_text(IMPORTER.format(checkout=CHECKOUT))
    (folder / "made.tsv").write_text("name\tpeaks\tfactor\na\tcalled.fa\tCTCF\n")
    (folder / "motifs").mkdir()
    (folder / "motifs/atlas.tsv").write_text("mine")
    assert "atlas.tsv: was not written by thicweed" in refusal(folder, checkout=folder)
    (folder / "motifs/atlas.tsv").unlink()
    with FileLock(folder / "motifs/.lock"):
        assert "another run is writing" in refusal(folder, checkout=folder)
    assert "replaced: [] True" in snakemake(folder, checkout=folder).stdout
    assert int((folder / "count.txt").read_text()) > 1  # the host's default target
    assert read_tsv(folder / "motifs/a/clusters.tsv")["own"] == ["yes"]
    assert planned_jobs(folder, checkout=folder) == {}
    assert "thicweed_cluster" in planned_jobs(folder, "-R", "call_peaks", checkout=folder)


def test_results_that_would_part_from_their_record_are_refused(folder):
    host = IMPORTER.format(checkout=CHECKOUT).replace("    config:", "    prefix: 'x'\n    config:")
    (folder / "Snakefile").write_text(host.replace("made.tsv", "sets.tsv"))
    assert "Set outdir instead" in refusal(folder, checkout=folder)
    storage = ("--default-storage-provider", "fs", "--default-storage-prefix", "store")
    assert "a default storage provider" in refusal(folder, *storage, *FASTA)


def test_both_snakefiles_plan_the_same(folder):
    jobs = planned_jobs(folder, *FASTA, checkout=CHECKOUT / "workflow")
    assert jobs == planned_jobs(folder, *FASTA)
    assert jobs["atlas"] == 1


@pytest.mark.parametrize("name", ["peaks.tsv", "flanks.fa", "clusters/mine.fa"])
def test_an_input_among_the_outputs_is_refused(name, folder):
    path = folder / "results/a" / name
    path.parent.mkdir(parents=True)
    text = (folder / "a.fa").replace(path).read_text()
    (folder / "sets.tsv").write_text(f"name\tpeaks\na\t{path}\n")
    assert f"results/a/{name}: is an input" in refusal(folder, *FASTA)
    assert path.read_text() == text


def test_a_foreign_file_under_the_name_of_an_output_or_a_log_is_found_and_kept(folder):
    plan = snakemake(folder, "--dry-run", *FASTA).stdout
    lines = re.findall(r"(?m)^ +(?:output|log|benchmark): (.*)", plan)
    names = sorted({name for line in lines for name in line.split(", ")})
    assert len(names) > 40
    for name in {"results/a/logs/cluster.benchmark.tsv", *random.Random(1).sample(names, 3)}:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("mine")
        assert f"{name}: was not written" in refusal(folder, *FASTA)
        assert (folder / name).read_text() == "mine"
        (folder / name).unlink()


def test_the_empty_log_of_a_job_that_met_a_full_disk_is_in_nobodys_way(folder):
    (folder / "results/a/logs").mkdir(parents=True)
    (folder / "results/a/logs/flanks.log").touch()
    assert planned_jobs(folder, *FASTA)["flanks"] == 1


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
    (folder / "isal.py").write_text("raise ModuleNotFoundError(name='isal')")
    last = refusal(folder, "--dry-run", PYTHONPATH=str(folder)).splitlines()[-1]
    assert "needs isal, also with --sdm conda" in last


def test_each_data_set_gets_the_controls_that_it_is_given(demo, folder):
    study = demo / "simulated_study"
    rows = [f"one,{study}/simulated_delta.narrowPeak,", "two,a.fa,one"]
    (folder / "sets.csv").write_text("\n".join(["name,peaks,control", *rows]))
    config = ("--config", "datasets=sets.csv", f"genome={study}/genome.fa.gz", "window=20")
    targets = [f"results/{name}/run.json" for name in ("one", "two")]

    def controls(name):
        return json.loads((folder / f"results/{name}/run.json").read_text())["control_sequences"]

    def count(path):
        return path.read_text().count(">")

    snakemake(folder, *targets, *config, f"control={study}/simulated_epsilon.narrowPeak")
    assert controls("one") == count(demo / "simulated_epsilon/flanks.fa")
    assert controls("two") == count(folder / "results/one/flanks.fa")
    snakemake(folder, *targets, *config, "control=none")
    assert controls("one") == 0
    drawn = json.loads((demo / "simulated_delta/run.json").read_text())["control_sequences"]
    assert drawn == count(demo / "simulated_delta/controls.fa") > 0
