"""What the commands print, and the options that they share."""

import random
import subprocess
import sys

import pytest

from thicweed_core.cli import COMMANDS, _parser, main
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.tsv import read_tsv

QUICK = ["--no-plots", "--threads=1"]


def planted(words, count=100):
    draw = random.Random(1)
    sides = ["".join(draw.choices("ACGT", k=21)) for _ in range(2 * count * len(words))]
    return [sides.pop() + word + sides.pop() for word in words for _ in range(count)]


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    "name", ["check", "flanks", "cluster", "recluster", "find", "dependencies"]
)
def test_every_argument_is_explained(name):
    assert name in COMMANDS
    command = _parser(name)._subparsers._group_actions[0].choices[name]
    assert [a.dest for a in command._actions if len((a.help or "").split()) < 3] == []
    assert command.format_help()


def test_rna_is_searched_on_one_strand_or_refused(tmp_path, capsys):
    texts = [text.replace("T", "U") for text in planted(["TGTAAATA", "TATTTACA"])]
    write_fasta("rna.fa", map(str, range(200)), texts)
    words = ["cluster", "rna.fa", "--out=out", "--motif-database=none", *QUICK]
    assert main([*words, "--no-reverse-complements"]) == 0
    assert {"TGTAAATA", "TATTTACA"} == set(read_tsv("out/clusters.tsv")["consensus"])
    assert "\nstrands: +\n" in (tmp_path / "out/cores.meme").read_text()
    assert main(words) == 1
    assert "is RNA, which has only one strand" in capsys.readouterr().err


def test_a_finder_labels_its_motifs_and_writes_a_report(tmp_path):
    write_fasta("in.fa", map(str, range(200)), planted(["TGGCCACCAGGGGGCGCTA"], 200))
    words = ["find", "in.fa", "--method=fcmotif", "--out=out", "--factor=CTCF", "--report"]
    assert main([*words, *QUICK]) == 0
    table = read_tsv("out/motifs.tsv")
    assert (table["label"][0].split()[0], table["own"][0]) == ("CTCF", "yes")
    assert table["consensus"][0] in (tmp_path / "out/report.html").read_text()


def test_the_report_of_dependencies_leaves_that_of_the_clustering(tmp_path):
    write_fasta("in.fa", map(str, range(100)), planted(["TGACTCAGCA"]))
    assert main(["cluster", "in.fa", "--out=out", "--report", "--motif-database=none", *QUICK]) == 0
    before = (tmp_path / "out/report.html").read_text()
    for page in ("out/cluster_dependencies.html", "other/report.html"):
        folder = page.partition("/")[0]
        assert main(["dependencies", "out", "--out", folder, "--report", "--no-plots"]) == 0
        assert "Dependent positions" in (tmp_path / page).read_text()
    assert (tmp_path / "out/report.html").read_text() == before


def test_flanks_draws_controls_on_request_and_leaves_no_stale_ones(tmp_path):
    write_fasta("g.fa", ["c"], ["".join(random.Random(1).choices("ACGT", k=60_000))])
    (tmp_path / "p.bed").write_text("".join(f"c\t{at}\t{at + 1}\n" for at in (9000, 30_000)))
    words = ["flanks", "p.bed", "--genome=g.fa", "--out=w.fa", "--cache=cache"]
    for _ in range(2):
        assert main([*words, "--controls"]) == 0
        assert set(read_fasta("w.controls.fa").lengths) == {150}
    assert main(words) == 0
    assert not (tmp_path / "w.controls.fa").exists()


def test_flanks_reads_peaks_from_a_pipe(tmp_path):
    write_fasta("g.fa", ["c"], ["ACGT" * 100])
    words = ["flanks", "-", "--genome=g.fa", "--out=w.fa", "--cache=cache"]
    subprocess.run([sys.executable, "-m", "thicweed_core", *words], input=b"c 200 201", check=True)
    assert list(read_fasta("w.fa").ids) == ["c:125-275"]


def test_check_lists_several_faults_of_each_file(tmp_path, capsys):
    (tmp_path / "g.fa").write_text(">c\nACGT\n")
    (tmp_path / "p.bed").write_text("c\t1\t2\nc\t9\t2\nc\tx\t2\n")
    (tmp_path / "genes.bed").write_text("c\t1\t2\tg\t0\t+\nc\t1\t2\tg\t0\tx\nc\t9\t2\tg\t0\t+\n")
    (tmp_path / "s.tsv").write_text("name\tpeaks\na\tp.bed\n")
    keys = ["datasets=s.tsv", "genome=g.fa", "genes=genes.bed", "cache=cache"]
    assert main(["check", "--config", *keys]) == 1
    said = capsys.readouterr().err
    assert all(f"{name}, line {n}:" in said for name in ("p.bed", "genes.bed") for n in (2, 3))
