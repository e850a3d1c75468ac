"""Whatever users do to a project, its results are a clean run's, and their files stay theirs."""

import os
import random
import shutil
import signal
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tests.demo import doomed_run, planned_jobs, snakemake
from tests.workflow.small import PEAKS, visible, words, write_inputs, write_peaks
from thicweed_core import read_clustering
from thicweed_core.cli import main
from thicweed_core.io.tsv import read_tsv

REFUSAL = "was not written by thicweed, or has been changed since"


def sort_in_place(path):
    header, *rows = path.read_text().splitlines(keepends=True)
    with path.open("r+") as handle:
        handle.write("".join([header, *sorted(rows, key=lambda row: row.split("\t")[1])]))
    return path.read_bytes()


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = write_inputs(tmp_path_factory.mktemp("finished"))
    snakemake(folder, *words())
    return folder


@pytest.fixture
def project(finished, tmp_path):
    """A copy as by `cp -r`, in which each file is newer than those made from it."""
    folder = shutil.copytree(finished, tmp_path / "copy", ignore=lambda *_: [".snakemake"])
    now, paths = time.time(), sorted(finished.rglob("*"), key=lambda path: path.stat().st_mtime)
    for age, path in enumerate(paths):
        if (copy := folder / path.relative_to(finished)).exists():
            os.utime(copy, (now - age / 1000,) * 2)
    return folder


def test_a_copy_a_touch_and_a_new_outdir_rerun_nothing(project):
    for name in ("genome.fa", "peaks.bed"):
        (project / name).touch()
    (project / "results").rename(project / "moved")
    assert planned_jobs(project, *words(outdir="moved")) == {}


def test_a_copy_notices_new_settings_and_a_changed_sheet(project):
    assert {"cluster", "describe"} <= planned_jobs(project, *words(window=22)).keys()
    (project / "sets.tsv").write_text("name\tpeaks\tfactor\na\tpeaks.bed\tJUND\n")
    assert planned_jobs(project, *words()) == {"describe": 1, "atlas": 1}


def test_a_changed_file_of_the_same_size_and_date_is_read_again(project):
    before, lines = (path := project / "peaks.bed").stat(), path.read_text().splitlines(True)
    path.write_text("".join(reversed(lines)))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert {"flanks", "cluster", "describe"} <= planned_jobs(project, *words()).keys()


def test_no_two_files_share_their_bytes(finished):
    files = [path for path in (finished / "results").rglob("*") if path.is_file()]
    assert {path.stat().st_nlink for path in files} == {1}


def test_an_edited_table_that_is_moved_away_does_not_come_back(project, finished):
    edited = sort_in_place(table := project / "results/a/assignments.tsv")
    assert f"assignments.tsv: {REFUSAL}" in snakemake(project, *words(), check=False).stdout
    assert table.replace(project / "mine.tsv").read_bytes() == edited
    (project / "results/a/clusters/.partial-00-cluster_1.fa").touch()  # as a kill leaves it
    assert "rule cluster" not in snakemake(project, *words()).stdout
    assert visible(project / "results") == visible(finished / "results")


def test_a_killed_run_leaves_no_claim_on_the_users_files(project):
    (page := project / "results/a/report.html").unlink()
    with doomed_run(project, *words()) as run:
        while run.poll() is None and not page.exists():
            time.sleep(0.002)
    edited = sort_in_place(table := project / "results/a/assignments.tsv")
    (notes := project / "results/a/clusters/cluster_9.fa").write_text(">mine cluster_9\nA\n")
    done = snakemake(project, *words(window=22), check=False)
    assert f"assignments.tsv: {REFUSAL}" in done.stdout and "cluster_9.fa" in done.stdout
    assert table.read_bytes() == edited and notes.is_file()


def test_pictures_do_not_outlive_their_tables(project):
    snakemake(project, *words(pictures="true", figures="figure5"))
    old = {"report.html", "figures/figure5.png", "a/panel.png", "a/logos.png"}
    assert old <= visible(project / "results").keys()
    (project / "results/a/logos.png").write_text("mine")
    done = snakemake(project, *words(max_clusters=1))
    assert old & visible(project / "results").keys() == {"a/logos.png"}
    assert "removed as outdated" in done.stdout


def test_any_file_is_a_target_and_what_it_outdates_is_named(project):
    targets = ["results/a/clusters.tsv", "results/a/flanks.fa"]
    done = snakemake(project, *targets, *words(control="none", max_clusters=1))
    assert all((project / target).stat().st_size for target in targets)
    assert read_clustering(project / "results/a").labels.max() == 1
    assert "outdated until a run makes them again: results/atlas.html" in done.stdout


def test_a_renamed_peak_file_is_named_anew(project):
    (project / "peaks.bed").rename(project / "new.bed")
    (project / "sets.tsv").write_text("name\tpeaks\tfactor\na\tnew.bed\tCTCF\n")
    snakemake(project, "results/a/peaks.tsv", *words())
    assert set(read_tsv(project / "results/a/peaks.tsv")["file"]) == {"new.bed"}


def test_a_file_in_clusters_survives_whoever_wrote_it(project, monkeypatch):
    monkeypatch.chdir(project)
    sites, notes = Path("results/a/clusters/sites.bed"), Path("results/a/clusters/notes.txt")
    assert main(["scan", "results/a", "results/a/flanks.fa", "--out", str(sites)]) == 0
    notes.write_text("mine")
    for flags in (["--delete-all-output"], ["--forcerun", "describe"]):
        done = snakemake(project, *flags, *words(), check=False)
        assert f"{notes}: {REFUSAL}" in done.stdout and str(sites) in done.stdout
        assert "Traceback" not in done.stdout
    assert notes.read_text() == "mine" and sites.stat().st_size


@pytest.mark.parametrize(
    "command",
    [
        "apply results/a results/a/controls.fa --out results/a/../a",
        "cluster results/a/controls.fa --out results/a",
        "scan results/a/model.npz results/a/flanks.fa --out results/a/sites.bed",
        "scan results/a results/a/flanks.fa --out results/atlas.tsv",
        "flanks peaks.bed --genome genome.fa --cache cache --out results/a/flanks.fa",
    ],
)
def test_no_command_replaces_the_workflows_files(command, project, finished, monkeypatch):
    monkeypatch.chdir(project)
    assert main(command.split()) == 1
    assert visible(project / "results") == visible(finished / "results")


def test_results_from_before_the_record_are_left_as_they_are(project, finished):
    shutil.rmtree(project / "results/a/.thicweed-record")
    assert "Give another outdir" in snakemake(project, *words(window=22), check=False).stdout
    assert visible(project / "results") == visible(finished / "results")


def test_touch_is_refused_where_it_would_matter_and_changes_nothing(project, finished):
    assert "Nothing to be done" in snakemake(project, "--touch", *words()).stdout
    write_peaks(project, 120)
    assert "--touch cannot" in snakemake(project, "--touch", *words(), check=False).stdout
    assert visible(project / "results") == visible(finished / "results")


def test_the_job_of_a_killed_run_cannot_feed_the_next(project, finished):
    log = project / "results/a/logs/cluster.log"
    log.unlink()
    with doomed_run(project, *words(window=30, stability=3)) as run:
        while run.poll() is None and not log.exists():
            time.sleep(0.002)
        os.killpg(run.pid, signal.SIGSTOP)
        run.kill()  # its job lives on
        run.wait()
        snakemake(project, "results/a/.clustering", *words())
        clustering = (project / "results/a/.clustering").read_bytes()
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGCONT)
        while "later run has taken over" not in (project / "output.txt").read_text():
            assert (project / "results/a/.clustering").read_bytes() == clustering
            time.sleep(0.05)
    snakemake(project, *words())
    assert visible(project / "results") == visible(finished / "results")


class User:
    """Does one thing to a project at a time, and remembers which files are theirs."""

    def __init__(self, folder, seed):
        self.folder, self.draw, self.settings, self.own = folder, random.Random(seed), {}, {}

    def result(self):
        return self.folder / "results" / self.draw.choice(sorted(visible(self.folder / "results")))

    def edit(self):
        with (path := self.result()).open("ab") as handle:
            handle.write(b"edited\n")
        self.own[path] = path.read_bytes()

    def add(self):
        name = self.draw.choice(["notes.txt", "clusters/cluster_7.fa", "panel.png", "pairs.tsv"])
        (path := self.folder / "results/a" / name).parent.mkdir(exist_ok=True)
        path.write_bytes(self.own.setdefault(path, b"mine\n"))

    def move(self, path=None):
        (path := path or self.result()).replace(kept := self.folder / f"{self.draw.random()}")
        self.own.pop(path, None)
        self.own[kept] = kept.read_bytes()

    def set(self):
        choices = {"window": 22, "seed": 2, "partners": False, "control": "none", "pictures": True}
        key = self.draw.choice(sorted(choices))
        if self.settings.pop(key, None) is None:
            self.settings[key] = choices[key]

    def change_peaks(self):
        write_peaks(self.folder, self.draw.randrange(100, PEAKS))
        os.utime(self.folder / "peaks.bed", (0, 0))

    def forget(self):
        shutil.rmtree(self.folder / ".snakemake", ignore_errors=True)

    def kill(self):
        def state():
            paths = (f"{at}/{name}" for at, _, names in os.walk(self.folder) for name in names)
            return {path for path in paths if "/results/" in path}

        self.set()
        changes, last = self.draw.randrange(1, 40), state()
        with doomed_run(self.folder, *words(**self.settings)) as run:
            while run.poll() is None and changes:
                changes, last = changes - ((now := state()) != last), now
                time.sleep(0.001)

    def finish(self):
        """Run, and move away what the run refuses to replace."""
        while (done := snakemake(self.folder, *words(**self.settings), check=False)).returncode:
            self.check()
            named = [p for p in self.own if str(p.relative_to(self.folder)) in done.stdout]
            assert REFUSAL in done.stdout and named, done.stdout
            for path in named:
                self.move(path)
        self.check()

    def check(self):
        assert {path: path.read_bytes() for path in self.own} == self.own


@pytest.mark.parametrize(
    ("seed", "rounds"),
    [(1, 1), *(pytest.param(seed, 4, marks=pytest.mark.faults) for seed in (2, 3, 4))],
)
def test_random_edits_moves_kills_and_settings_end_like_a_clean_run(
    seed, rounds, project, tmp_path
):
    user = User(project, seed)
    deeds = [user.edit, user.add, user.move, user.set, user.change_peaks, user.forget, user.kill]
    for number in range(rounds):
        for deed in user.draw.sample(deeds, len(deeds) if number == 0 else 3):
            deed()
            user.check()
        user.finish()
        (clean := tmp_path / str(number)).mkdir()
        for name in ("genome.fa", "peaks.bed", "sets.tsv"):
            shutil.copy(project / name, clean)
        snakemake(clean, *words(**user.settings))
        found, expected = visible(project / "results"), visible(clean / "results")
        names = {name for name in found | expected if project / "results" / name not in user.own}
        assert sorted(name for name in names if found.get(name) != expected.get(name)) == []
