"""What all three finders promise."""

import inspect
import json
import subprocess
import sys
from dataclasses import fields

import numpy as np
import pytest

from benchmarks.synthetic import genomic_noise, word_motif
from tests.finders.helpers import MAIN, MINOR, as_sequences, reverse_complement, spells, two_motifs
from thicweed_core import cluster, write_clustering
from thicweed_core.base.errors import InputError
from thicweed_core.base.regions import parse_region
from thicweed_core.cli import main
from thicweed_core.finders import api
from thicweed_core.finders.settings import SETTINGS
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.motifs.meme import read_meme
from thicweed_core.io.tsv import read_tsv
from thicweed_core.motifs.search import match_motifs
from thicweed_core.sequences.simulated import planted, uniform_noise
from thicweed_core.views.finding import write_finding

each_method = pytest.mark.parametrize("method", SETTINGS)

# A factor's motif matches significantly one of JASPAR's that has this in its name.
FACTORS = {
    "REST_GM12878": "REST",
    "CTCF": "CTCF",
    "FOXA1_HepG2": "FOXA",
    "USF1_HepG2": "USF",
    "GATA3_SH-SY5Y": "GATA",
    "Sox2_mESC": "SOX2",
}


@pytest.fixture(scope="module")
def fasta(tmp_path_factory):
    """Every other window is named as on the minus strand."""
    path, texts = tmp_path_factory.mktemp("find") / "peaks.fa", two_motifs().sequences.strings()
    ids = [f"chr1:{1000 * n}-{1000 * n + 150}" + "(-)" * (n % 2) for n in range(len(texts))]
    write_fasta(path, ids, texts)
    return path


def find(fasta, method, out, *options):
    return main(["find", str(fasta), "--method", method, "--out", str(out), *map(str, options)])


@each_method
def test_the_command_ranks_both_motifs_and_locates_their_sites(method, fasta, tmp_path):
    assert find(fasta, method, tmp_path) == 0
    motifs, table = read_meme(tmp_path / "motifs.meme"), read_tsv(tmp_path / "motifs.tsv")
    assert spells(motifs[0], MAIN) and spells(motifs[1], MINOR)
    assert table["motif"] == [motif.id for motif in motifs] and table["motif"][0] == f"{method}_1"
    assert "CTCF" in table["match"][0]
    assert json.loads((tmp_path / "run.json").read_text())["method"] == method
    assert (tmp_path / "logos.png").read_bytes()[1:4] == b"PNG"

    sequences, sites = read_fasta(fasta), read_tsv(tmp_path / "sites.tsv")
    texts, truth = dict(zip(sequences.ids, sequences.strings(), strict=True)), two_motifs().truth
    beds = [line.split("\t") for line in (tmp_path / "sites.bed").read_text().splitlines()]
    words, rows = [], []

    def place(site):
        return parse_region(site[1], len(texts[site[1]])).locate(*map(int, site[2:4]), False)[0]

    for (motif, name, start, end, strand, _), bed in zip(
        sorted(zip(*sites.values(), strict=True), key=place), beds, strict=True
    ):
        word = texts[name][int(start) : int(end)]
        word = word if strand == "+" else reverse_complement(word)
        plus = reverse_complement(texts[name]) if name.endswith("(-)") else texts[name]
        on_genome = plus[int(bed[1]) % 1000 : int(bed[2]) % 1000]
        assert word == (on_genome if bed[5] == "+" else reverse_complement(on_genome))
        if motif == motifs[0].id:
            words.append(word), rows.append(int(bed[1]) // 1000)
    assert len(words) == motifs[0].sites
    commonest = max(set(words), key=words.count)
    assert MAIN[1:-1] in commonest + " " + reverse_complement(commonest)
    assert (truth[rows] == 1).mean() > 0.8 and len(set(rows)) > 0.7 * (truth == 1).sum()


@each_method
def test_any_number_of_threads_gives_the_same_bytes(method, fasta, tmp_path):
    for threads in (1, 3):
        options = ("--threads", threads, "--seed", 7, "--no-plots", "--motif-database", "none")
        assert find(fasta, method, tmp_path / str(threads), *options) == 0
    one, many = ({p.name: p.read_bytes() for p in (tmp_path / n).iterdir()} for n in "13")
    assert one == many and not any(name.endswith(".png") for name in one)


@each_method
@pytest.mark.parametrize("noise", [uniform_noise, genomic_noise])
def test_noise_gives_no_motif(method, noise):
    for seed, count in enumerate((200, 2000)):
        sequences = as_sequences(noise(np.random.default_rng(seed), count, 100))
        assert getattr(api, method)(sequences).motifs == []


@each_method
@pytest.mark.parametrize(
    "texts", [["ACGTTGCATGCAAC"], ["A" * 50] * 30, ["", "ACG", "N" * 40, "ACGTNACGGT" * 5]]
)
def test_odd_input_gives_a_whole_folder_with_no_motif(method, texts, tmp_path):
    write_finding(getattr(api, method)(texts), tmp_path, database="none", plots=len(texts) == 1)
    assert read_meme(tmp_path / "motifs.meme") == []
    assert read_tsv(tmp_path / "motifs.tsv", ["consensus", "log10_p"])["motif"] == []


@each_method
def test_unusable_sequences_are_refused(method):
    with pytest.raises(InputError, match="no sequence has an A, C, G or T"):
        getattr(api, method)(["N" * 50])
    with pytest.raises(InputError, match="Give longer ones"):
        getattr(api, method)(["ACGT"] * 10)


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("posmo", ["--chains", 3], "--chains belongs to --method hms"),
        ("hms", ["--control", "x.fa"], "--control belongs to --method fcmotif"),
        ("hms", ["--min-width", 30], "min_width (30) is over max_width (24)"),
        ("posmo", ["--word-length", 14], "word_length is 14. Give a whole number from 4 to 10"),
        ("fcmotif", ["--control", "absent.fa"], "absent.fa"),
    ],
)
def test_wrong_options_get_a_message(method, options, message, fasta, tmp_path, capsys):
    assert find(fasta, method, tmp_path / "out", *options) == 1
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@each_method
def test_each_setting_is_an_argument_that_arrives(method, monkeypatch):
    monkeypatch.setattr(api, "find", lambda source, settings, *_, **__: settings)
    function = getattr(api, method)
    for setting in fields(SETTINGS[method]):
        assert inspect.signature(function).parameters[setting.name].default == setting.default
        if "choices" in setting.metadata:
            value = setting.metadata["choices"][-1]
        else:
            lower = setting.default * 3 // 4
            value = lower if lower >= setting.metadata["bounds"][0] else setting.default + 1
        assert getattr(function([], **{setting.name: value}), setting.name) == value


def test_the_functions_import_without_numba():
    code = "import sys, thicweed_core.finders.api, thicweed_core.results.finding; "
    code += "sys.exit(bool({'numba', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@each_method
@pytest.mark.parametrize("name", FACTORS)
def test_the_factors_own_motif_comes_first_on_real_peaks(method, name, shared_data):
    """benchmarks/finders.py runs the whole files with the default settings."""
    sequences = read_fasta(shared_data / f"sequences/{name}.fa.gz")
    if method != "posmo":
        sequences = sequences.take(np.arange(2000))
    options = {"max_motifs": 2, "chains": 6} if method == "hms" else {}
    first = getattr(api, method)(sequences, **options).motifs[0].motif
    assert any(FACTORS[name] in match.name.upper() for match in match_motifs([first], most=100)[0])


def test_the_clusters_dependent_positions_are_mapped(tmp_path):
    rng = np.random.default_rng(1)
    motifs = [word_motif(word, 0.95) for word in ("TGGCCAACAGGTGGC", "TGGCCAGTAGGTGGC")]
    sequences = planted(rng, uniform_noise(rng, 600, 80), motifs, [0.5, 0.5]).sequences
    write_clustering(cluster(sequences, max_clusters=1), tmp_path, plots=False)
    assert main(["dependencies", str(tmp_path), "--out", str(tmp_path)]) == 0
    table = read_tsv(tmp_path / "cluster_dependencies.tsv")
    rows = zip(table["first"], table["second"], table["dependent"], strict=True)
    ((first, second),) = [(int(i), int(j)) for i, j, dependent in rows if dependent == "1"]
    consensus = read_tsv(tmp_path / "clusters.tsv")["consensus"][0]
    assert consensus[first - 1 : second] == "RY"
    assert (tmp_path / "cluster_dependencies.png").is_file()
