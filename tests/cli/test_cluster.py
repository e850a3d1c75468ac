import json
import shutil
import subprocess
import sys

import numpy as np
import pytest

from tests.model.published.test_search import mixture
from thicweed_core import read_clustering
from thicweed_core.cli import main
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.files import checksum
from thicweed_core.io.tsv import read_tsv
from thicweed_core.model.settings import METHODS


def reverse_complement(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))


def run(*words):
    return main([*map(str, words), "--quiet", "--no-plots"])


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def fasta(tmp_path_factory):
    """Consecutive pieces of one chromosome; every third is given on its minus strand."""
    texts = mixture(900).sequences.strings()
    ids = [f"chr1:{100 * i}-{100 * i + 100}" + "(-)" * (i % 3 == 0) for i in range(len(texts))]
    path = tmp_path_factory.mktemp("input") / "simulated.fa"
    write_fasta(path, ids, [t if i % 3 else reverse_complement(t) for i, t in enumerate(texts)])
    return path


@pytest.fixture(scope="module")
def results(fasta):
    assert run("cluster", fasta, "--out", fasta.parent / "out") == 0
    return fasta.parent / "out"


@pytest.mark.parametrize("method", METHODS)
def test_the_seed_decides_the_bytes_and_the_threads_do_not(fasta, tmp_path, method):
    for name, seed, threads in [("a", 5, 1), ("b", 5, 3), ("c", 6, 1)]:
        options = ["--method", method, "--seed", seed, "--threads", threads]
        assert run("cluster", fasta, "--out", tmp_path / name, *options) == 0
    assert contents(tmp_path / "a") == contents(tmp_path / "b")
    if method == "published":  # on motifs so plain, the refined method gives one answer
        first, other = (contents(tmp_path / name)["assignments.tsv"] for name in "ac")
        assert first != other


def test_assignments_windows_and_sites_tell_one_story(fasta, results):
    given, table = read_fasta(fasta), read_tsv(results / "assignments.tsv")
    assert table["id"] == given.ids
    windows = read_fasta(results / "windows.fa")
    by_id = dict(zip(windows.ids, windows.strings(), strict=True))
    for i, text in enumerate(given.strings()):
        if table["cluster"][i] != "0":
            cut = ("N" * 50 + text + "N" * 50)[50 + int(table["start"][i]) :][:33]
            cut = reverse_complement(cut) if table["strand"][i] == "-" else cut
            assert cut == by_id[given.ids[i]]
    chromosome = "".join(mixture(900).sequences.strings())
    lines = (results / "sites.bed").read_text().splitlines()
    in_order = [by_id[name] for name in given.ids if name in by_id]
    for line, window in zip(lines, in_order, strict=True):
        _, start, end, _, _, strand = line.split("\t")
        cut = chromosome[int(start) : int(end)]
        assert (reverse_complement(cut) if strand == "-" else cut) == window.strip("N")


def test_the_run_is_recorded(fasta, results):
    record = json.loads((results / "run.json").read_text())
    assert (record["format_version"], record["seed"], record["settings"]["window"]) == (1, 1, 33)
    assert record["inputs"] == [{"path": str(fasta), "sha256": checksum(fasta)}]


def test_recluster_needs_only_the_folder_and_leaves_no_old_cluster(results, tmp_path):
    for most in (3, 2):
        assert run("recluster", results, "--max-clusters", most, "--out", tmp_path / "out") == 0
    before, after = read_clustering(results), read_clustering(tmp_path / "out")
    assert len(before.clusters) > len(after.clusters) == 2
    assert np.array_equal(before.labels > 0, after.labels > 0)
    assert len(list((tmp_path / "out/clusters").glob("*.fa"))) == 2


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("run.json", "{", "damaged"),
        ("run.json", '{"format_version": 99}', "newer thicweed"),
        ("assignments.tsv", "id\tcluster\na\t1\n", "where the sequences have"),
    ],
)
def test_damaged_results_are_refused(results, tmp_path, capsys, name, text, message):
    shutil.copytree(results, tmp_path / "in")
    (tmp_path / "in" / name).write_text(text)
    assert run("recluster", tmp_path / "in", "--max-clusters", 2, "--out", tmp_path / "out") == 1
    assert message in capsys.readouterr().err


def test_errors_are_one_line(fasta, results, tmp_path, capsys):
    assert run("cluster", tmp_path / "absent.fa", "--out", tmp_path) == 1
    assert run("cluster", fasta, "--out", fasta) == 1
    assert run("recluster", results, "--max-clusters", 2, "--out", results) == 1
    absent, not_a_folder, in_place = capsys.readouterr().err.splitlines()
    assert "absent.fa: cannot be read" in absent
    assert str(fasta) in not_a_folder
    assert "another folder" in in_place


def test_pictures_and_their_imports_are_optional(fasta, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "thicweed_core", "cluster", fasta]
    bare = subprocess.run([*command, "--out", tmp_path, "--no-plots"], capture_output=True)
    assert bare.returncode == 0
    assert b"matplotlib" not in bare.stderr
    assert b"pandas" not in bare.stderr
    assert not (tmp_path / "logos.png").exists()
    assert main(["cluster", str(fasta), "--out", str(tmp_path)]) == 0
    assert (tmp_path / "logos.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.skipif(not (shutil.which("tomtom") and shutil.which("fimo")), reason="no MEME Suite")
def test_tomtom_and_fimo_read_the_motifs(fasta, results):
    motifs = results / "motifs.meme"
    for command in (["tomtom", "-text", motifs, motifs], ["fimo", "--text", motifs, fasta]):
        assert b"cluster_1\t" in subprocess.run(command, capture_output=True, check=True).stdout
