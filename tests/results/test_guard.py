"""No command changes a file that thicweed did not write, or an input."""

import random
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from thicweed_core import InputError, cluster, posmo, write_clustering, write_finding
from thicweed_core.cli import main
from thicweed_core.io.fasta import write_fasta
from thicweed_core.results.guard import Outputs, Writer
from thicweed_core.results.record import LEDGER

QUICK = ["--motif-database", "known.jaspar", "--quiet"]
COMMANDS = {
    "cluster": ["cluster", "peaks.fa", "--control", "control.fa", *QUICK, "--threads", "1"],
    "recluster": ["recluster", "first", "--max-clusters", "1", *QUICK],
    "find": ["find", "peaks.fa", "--method", "fcmotif", "--control", "control.fa", *QUICK],
    "dependencies": ["dependencies", "first", "--quiet"],
    "flanks": ["flanks", "peaks.bed", "--genome", "genome.fa", "--cache", "cache", "--quiet"],
}
INPUTS = ("peaks.fa", "control.fa", "known.jaspar", "peaks.bed", "genome.fa")


def contents(folder):
    return {str(p.relative_to(folder)): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def run(words, out, *more):
    if words[0] == "flanks":
        return main([*words, "--out", f"{out}/windows.fa"])
    return main([*words, "--out", str(out), *more])


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Inputs, and each command's results in a folder of its name."""
    folder, draw = tmp_path_factory.mktemp("study"), random.Random(1)
    texts = ["".join(draw.choices("ACGT", k=60)) for _ in range(240)]
    peaks = [text[:25] + "TGACTCAGCA" + text[35:] for text in texts[:120]]
    write_fasta(folder / "peaks.fa", [f"c:{60 * i}-{60 * i + 60}" for i in range(120)], peaks)
    write_fasta(folder / "control.fa", map(str, range(120)), texts[120:])
    write_fasta(folder / "genome.fa", ["c"], ["".join(peaks)])
    (folder / "peaks.bed").write_text("c\t300\t301\nc\t900\t901\n")
    (folder / "known.jaspar").write_text(">AP1\n0 0 9 0 0\n0 0 0 9 0\n0 9 0 0 0\n9 0 0 0 9\n")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert run(COMMANDS["cluster"], "first", "--no-plots") == 0
        for name, words in COMMANDS.items():
            assert run(words, name, "--report") == 0
    return folder


@pytest.fixture(autouse=True)
def in_study(study, monkeypatch):
    monkeypatch.chdir(study)


@pytest.mark.parametrize("command", COMMANDS)
def test_a_foreign_file_under_any_output_name_stops_the_command(command, tmp_path, capsys):
    draw = random.Random(command)
    for number, (name, own) in enumerate(sorted(contents(Path(command)).items())):
        for among_results in (False, True):
            out = tmp_path / f"{number}-{among_results}"
            if among_results:
                shutil.copytree(command, out)
            (out / name).parent.mkdir(parents=True, exist_ok=True)
            (out / name).write_bytes(draw.choice([b"mine\n", draw.randbytes(40), b"#\n" + own]))
            before = contents(out)
            assert run(COMMANDS[command], out, "--report") == 1
            assert contents(out) == before
            assert str(out / name) in capsys.readouterr().err


@pytest.mark.parametrize("command", ["cluster", "recluster", "find", "flanks"])
def test_an_input_under_any_output_name_stops_the_command(command, tmp_path, capsys):
    draw, words = random.Random(command), COMMANDS[command]
    for number, name in enumerate(sorted(contents(Path(command)).keys() - {LEDGER})):
        for given in (word for word in words if word in INPUTS):
            out = tmp_path / f"{number}-{given}"
            (out / name).parent.mkdir(parents=True)
            path = shutil.copy(given, out / name)
            if draw.random() < 0.5:
                (path := out / "link").symlink_to(out / name)
            before = contents(out)
            assert run([str(path) if w == given else w for w in words], out, "--report") == 1
            assert contents(out) == before
            assert f"{out / name}: is an input" in capsys.readouterr().err


def test_an_own_result_is_kept_while_it_is_an_input(tmp_path):
    out = shutil.copytree("cluster", tmp_path / "out")
    before = contents(out)
    assert run(["cluster", str(out / "sequences.fa"), *QUICK], out) == 1
    with pytest.raises(InputError, match="is an input"):
        write_clustering(cluster(out / "windows.fa"), out, plots=False)
    assert contents(out) == before


@pytest.mark.parametrize("command", COMMANDS)
def test_a_rerun_replaces_own_results_and_nothing_else(command, tmp_path):
    out = shutil.copytree(command, tmp_path / "out")
    mine = {"notes.txt": b"mine", "clusters/cluster_1_mine.fa": b">a\nA\n"}
    (out / "clusters").mkdir(exist_ok=True)
    for name, content in mine.items():
        (out / name).write_bytes(content)
    assert run(COMMANDS[command], out, "--no-plots") == 0
    assert run(COMMANDS[command], tmp_path / "fresh", "--no-plots") == 0
    assert contents(out) == contents(tmp_path / "fresh") | mine


def test_a_foreign_picture_is_left_where_none_is_drawn(tmp_path):
    (tmp_path / "logos.png").write_text("mine")
    assert run(COMMANDS["cluster"], tmp_path, "--no-plots") == 0
    assert (tmp_path / "logos.png").read_text() == "mine"


def test_a_clustering_and_a_finding_do_not_share_a_folder(capsys):
    assert run(COMMANDS["cluster"], "find") == 1
    assert "was written by `thicweed find`" in capsys.readouterr().err
    with pytest.raises(InputError, match="was written by `thicweed cluster`"):
        write_finding(posmo("peaks.fa"), "cluster", database="none", plots=False)


def test_one_command_does_not_replace_the_windows_of_another(tmp_path):
    for first, second in [("flanks", "cluster"), ("cluster", "flanks")]:
        before = contents(out := shutil.copytree(first, tmp_path / first))
        assert run(COMMANDS[second], out) == 1
        assert contents(out) == before


def test_a_fitted_model_outlives_another_command_and_another_data_set(tmp_path, capsys):
    before = contents(out := shutil.copytree("cluster", tmp_path / "out"))
    assert run(["apply", "first", "peaks.fa"], out) == 1
    assert "was written by `thicweed cluster`" in capsys.readouterr().err
    assert run(["cluster", "control.fa", *QUICK], out) == 1
    assert f"holds the results of {Path('peaks.fa').resolve()}" in capsys.readouterr().err
    assert contents(out) == before


def test_a_data_set_is_known_again_when_it_moves_with_its_results(tmp_path):
    (tmp_path / "old").mkdir()
    shutil.copy("peaks.fa", tmp_path / "old")
    for folder in (tmp_path / "old", tmp_path / "new"):
        (tmp_path / "old").rename(folder)
        assert run(["cluster", str(folder / "peaks.fa"), *QUICK], folder / "out", "--no-plots") == 0


def test_a_column_added_to_the_table_of_peaks_survives(tmp_path):
    table = shutil.copytree("flanks", tmp_path / "out") / "windows.peaks.tsv"
    table.write_text(edited := table.read_text().replace("\n", "\tmine\n"))
    assert run(COMMANDS["flanks"], table.parent) == 1
    assert table.read_text() == edited


def test_scan_names_a_sequence_as_its_fasta_does(tmp_path):
    write_fasta(tmp_path / "a.fa", ["@r1"], ["ACGTTTGACTCAGCATTTACG" * 3])
    assert main(["scan", "first", str(tmp_path / "a.fa"), "--out", str(tmp_path / "a.bed")]) == 0
    assert (tmp_path / "a.bed").read_text().startswith("@r1\t")


def test_runs_at_once_leave_one_whole_result(tmp_path):
    results = [cluster("peaks.fa", window=width) for width in (12, 20)]
    for number, found in enumerate(results):
        write_clustering(found, tmp_path / str(number), plots=False)
    wholes = [contents(tmp_path / name) for name in "01"]
    for attempt in range(10):
        out = tmp_path / f"both{attempt}"
        with ThreadPoolExecutor(2) as pool:
            for done in [pool.submit(write_clustering, r, out, plots=False) for r in results]:
                done.result()
        assert contents(out) in wholes


def test_a_run_that_is_cut_short_can_be_repeated(tmp_path, monkeypatch):
    def write(text):
        with Outputs(tmp_path, ["a", "b"], Writer("test")).staged() as staging:
            for name in "ab":
                (staging / name).write_text(text)

    def move_only_a(source, target):
        if source.name == "b":
            raise KeyboardInterrupt
        source.rename(target)

    write("first")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr("shutil.move", move_only_a)
        patch.setattr("shutil.rmtree", lambda *_, **__: None)
        write("second")
    write("third")
    assert sorted(path.name for path in tmp_path.iterdir()) == [LEDGER, "a", "b"]
    assert (tmp_path / "a").read_text() == (tmp_path / "b").read_text() == "third"
