"""Names, from the commands through the result folder and back."""

import json
import statistics
import subprocess
import sys

import numpy as np
import pytest

from thicweed_core import cluster, read_clustering
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.base.motif import Motif
from thicweed_core.cli import main
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.io.tsv import read_tsv
from thicweed_core.motifs.database import load_database

PLANTED = {"MA0138.3": 300, "MA0139.2": 200}  # REST and CTCF


def run(*words):
    return main([*map(str, words), "--quiet", "--no-plots"])


@pytest.fixture(scope="module")
def fasta(tmp_path_factory):
    rng, texts = np.random.default_rng(0), []
    for motif in load_database().motifs:
        for _ in range(PLANTED.get(motif.id, 0)):
            bases, start = rng.choice(list("ACGT"), 100), rng.integers(30, 50)
            site = [rng.choice(list("ACGT"), p=column) for column in motif.probabilities]
            bases[start : start + motif.width] = site
            texts.append("".join(bases))
    path = tmp_path_factory.mktemp("named") / "simulated.fa"
    write_fasta(path, [str(i) for i in range(len(texts))], texts)
    return path


def test_names_are_written_recorded_and_read_back(fasta, tmp_path):
    assert run("cluster", fasta, "--out", tmp_path) == 0
    table = read_tsv(tmp_path / "clusters.tsv")
    assert (table["match"][:2], table["match_id"][:2]) == (["REST", "CTCF"], list(PLANTED))
    record = json.loads((tmp_path / "run.json").read_text())["motif_database"]
    assert (record["name"], record["release"]) == ("JASPAR 2026 CORE vertebrates", "2026")
    stored, fresh = read_clustering(tmp_path), name_clusters(cluster(fasta))
    assert stored.database == fresh.database
    assert len(stored.clusters[1].matches) > 1
    for a, b in zip(stored.clusters[1].matches, fresh.clusters[1].matches, strict=True):
        assert (a.name, a.family, a.offset, a.strand) == (b.name, b.family, b.offset, b.strand)
        assert a.q_value == pytest.approx(b.q_value, rel=1e-4)
        assert np.allclose(a.oriented.probabilities, b.oriented.probabilities, atol=1e-5)


def test_recluster_keeps_the_users_database_unless_given_another(fasta, tmp_path):
    mine = [Motif(m.id, m.probabilities, 9, "=my" + m.name) for m in load_database().motifs[:150]]
    write_meme(tmp_path / "mine.meme", mine)
    first, out = tmp_path / "first", tmp_path / "out"
    assert run("cluster", fasta, "--out", first, "--motif-database", tmp_path / "mine.meme") == 0
    assert "\t'=myREST\t" in (first / "clusters.tsv").read_text()
    for options, name in [([], "=myREST"), (["--motif-database", "None"], "NA")]:
        assert run("recluster", first, "--max-clusters", 2, "--out", out, *options) == 0
        assert read_tsv(out / "clusters.tsv")["match"][0] == name


def test_naming_imports_nothing_heavy(fasta, tmp_path):
    command = [sys.executable, "-X", "importtime", "-m", "thicweed_core", "cluster", fasta]
    done = subprocess.run([*command, "--out", tmp_path, "--no-plots"], capture_output=True)
    assert done.returncode == 0
    imported = {line.split("|")[-1].strip() for line in done.stderr.decode().splitlines()}
    assert "thicweed_core.motifs.kernels" in imported
    assert not imported & {"pyjaspar", "Bio", "pandas", "scipy.stats", "jinja2"}


@pytest.mark.parametrize(
    ("name", "family"),
    [
        ("REST_GM12878", "Factors with multiple dispersed zinc fingers"),
        ("CTCF", "More than 3 adjacent zinc fingers"),
        ("FOXA1_HepG2", "FOX"),
        ("USF1_HepG2", "bHLH-ZIP"),
        ("GATA3_SH-SY5Y", "C4-GATA-related"),
    ],
)
def test_real_main_clusters_get_their_family(shared_data, name, family):
    sequences = read_fasta(shared_data / f"sequences/{name}.fa.gz")
    matches = name_clusters(cluster(sequences)).clusters[0].matches
    assert statistics.mode(match.family for match in matches[:5]) == family
