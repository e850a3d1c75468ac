"""`thicweed init`, `check` and `run`."""

import subprocess
import sys
from pathlib import Path

import pyBigWig
import pytest

from tests.demo import loopback_only
from tests.portal import Portal
from thicweed_core.cli import main


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, value in loopback_only().items():
        monkeypatch.setenv(name, value)


def write_bigwig(path, chromosomes):
    with pyBigWig.open(path, "w") as bigwig:
        bigwig.addHeader(chromosomes)
        bigwig.addEntries([chromosomes[0][0]], [0], ends=[10], values=[1.0])


def test_the_starter_project_passes_the_check_with_no_network(capsys):
    assert main(["init"]) == 0
    with Portal() as portal:
        assert main(["check", "--config", *portal.config]) == 0
        assert portal.visits == []
    printed = capsys.readouterr().out
    assert "No problems in 1 data set" in printed
    assert "\n  peaks: ENC" in printed


def test_init_overwrites_nothing(capsys):
    Path("tracks.tsv").write_text("mine")
    assert main(["init"]) == 1
    assert "tracks.tsv: exists already" in capsys.readouterr().err
    assert [path.read_text() for path in Path().iterdir()] == ["mine"]


def test_check_names_every_problem_at_once(capsys):
    files = {
        "genome.fa": ">chr1\n" + "ACGT" * 250,
        "good.bed": "1\t100\t300\n",
        "bad.bed": "chr1\t100\t300\nchr1\t400\toops\n",
        "fly.bed": "chr2L\t100\t300\n",
        "protein.fa": ">p\nMEEPQ\n",
        "sets": "good.bed\nbad.bed\nfly.bed\nprotein.fa\ngone.bed\n",
        "tracks": "name,source\nA,longer.bw\nB,good.bw\nC,sets\n",
        "my.yaml": "datasets: sets\ntracks: tracks\ngenome: genome.fa\nwindw: 3\nflank: 50\n",
    }
    for name, text in files.items():
        Path(name).write_text(text)
    write_bigwig("good.bw", [("chr1", 1000)])
    write_bigwig("longer.bw", [("chr1", 2000)])
    assert main(["check", "--configfile", "my.yaml", "--config", "flank=0"]) == 1
    message = capsys.readouterr().err
    expected = ["Did you mean 'window'", "flank is 0", "sets, line 5: there is no file 'gone.bed'"]
    expected += ["bad.bed, line 2", "fly.bed: none of its chromosomes", "protein.fa, line 2"]
    expected += ["longer.bw: its chr1 has 2,000 bases", "sets: holds no signal", "8 problems"]
    assert [part for part in expected if part not in message] == []
    assert not Path("results").exists()


def test_check_knows_a_track_of_another_assembly_without_the_genome(capsys):
    main(["init"])
    write_bigwig("grch38.bw", [("chr1", 248956422)])
    Path("tracks.tsv").write_text("name\tsource\nDNase\tgrch38.bw\n")
    assert main(["check"]) == 1
    assert "grch38.bw: is on hg38, but the genome is hg19" in capsys.readouterr().err


def test_check_gives_the_line_of_a_fault_in_the_config(capsys):
    Path("thicweed.yaml").write_text("window: 40\n\tseed: 2\n")
    assert main(["check"]) == 1
    assert "thicweed.yaml, line 2: is not YAML" in capsys.readouterr().err


def test_run_reads_the_folders_config_and_passes_arguments_on():
    main(["init"])
    words = ["run", "out/CTCF_GM12878/flanks.fa", "--dry-run", "--config", "outdir=out"]
    done = subprocess.run(
        [sys.executable, "-m", "thicweed_core", *words], capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "out/downloads/ENCFF002CDP" in done.stdout
    assert "rule cluster" not in done.stdout


def test_check_shows_any_text_in_any_locale():
    Path("genome.fa").write_text(">chr1\n" + "ACGT" * 250)
    Path("a.bed").write_text("chr1\t100\t300\n")
    Path("sets.csv").write_text("name,peaks,cell\na,a.bed,Zoë\n", encoding="utf-8")
    words = ["check", "--config", "datasets=sets.csv", "genome=genome.fa"]
    ascii_only = loopback_only() | {"PYTHONIOENCODING": "ascii"}
    command = [sys.executable, "-m", "thicweed_core", *words]
    assert rb"cell: Zo\xeb" in subprocess.check_output(command, env=ascii_only)
