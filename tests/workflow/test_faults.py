"""Runs that are killed or fill the disk. `pytest -m faults` does so at step after step."""

import gzip
import os
import re
import shutil
import signal
import subprocess
import time

import pytest

from tests.demo import doomed_run, snakemake
from tests.portal import Portal
from thicweed_core.results.record import RECORD

ACCESSION = "ENCFF001AAA"


@pytest.fixture
def portal(demo):
    """The simulated study stands in for hg19."""
    study = demo / "simulated_study"
    rows = (study / "simulated_delta.narrowPeak").read_bytes().splitlines(keepends=True)
    with Portal() as portal:
        portal.add_genome("hg19", fasta=study / "genome.fa.gz", genes=study / "refGene.txt")
        portal.add_file(ACCESSION, gzip.compress(b"".join(rows[:300])), cell="GM12878")
        portal.add_track("ENCFF001CUH", study / "dnase_cell_1.bw")
        yield portal


@pytest.fixture
def config(portal, tmp_path):
    (tmp_path / "sheet.tsv").write_text(ACCESSION)
    return ("--config", f"datasets={tmp_path}/sheet.tsv", *portal.config)


@pytest.fixture
def clean(config, tmp_path):
    (tmp_path / "clean").mkdir()
    snakemake(tmp_path / "clean", *config)
    return results(tmp_path / "clean")


def results(folder):
    """Every result file, without what names the moment at which it was made.

    The pickled clustering is left out, as equal objects may give other bytes.
    """
    paths = [path for path in (folder / "results").rglob("*") if path.is_file()]
    return {
        str(path.relative_to(folder)): re.sub(rb"\d{4}-\d\d-\d\d", b"", path.read_bytes())
        for path in paths
        if {"logs", ".lock", ".clustering", RECORD}.isdisjoint(path.parts)
    }


def differences(ours, theirs):
    return sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name))


def data_files(folder):
    """Files in the making count too, under their final names."""
    return {
        re.sub(r"\.partial-\w+-|\.thicweed-staging-[^/]+/", "", f"{parent}/{name}")
        for top in ("results", "resources")
        for parent, _, names in os.walk(folder / top)
        for name in names
        if not name.endswith(("lock", ".log")) and not parent.endswith((RECORD, "checksums"))
    }


def test_a_run_killed_in_a_download_is_simply_started_again(portal, config, tmp_path):
    target, data = f"results/downloads/{ACCESSION}", portal.files[f"/bucket/{ACCESSION}"]
    portal.spoil(f"/bucket/{ACCESSION}", "stall")
    with doomed_run(tmp_path, target, *config) as run:
        while run.poll() is None and not any(p.stat().st_size for p in tmp_path.rglob("partial")):
            time.sleep(0.05)
        assert "another run is writing" in snakemake(tmp_path, target, *config, check=False).stdout
    (tmp_path / "results/.partial-00-report.html").touch()
    snakemake(tmp_path, target, *config)
    assert (tmp_path / target).read_bytes() == data
    assert portal.visits[-1].headers["Range"] == f"bytes={len(data) // 2}-"
    assert not list(tmp_path.rglob(".partial-*"))


@pytest.mark.faults
def test_runs_killed_at_step_after_step_end_like_a_clean_one(config, clean, tmp_path):
    kills, seen = 0, set()
    while True:
        with doomed_run(tmp_path, *config) as run:
            while run.poll() is None and len(data_files(tmp_path) - seen) < 6:
                time.sleep(0.002)
        if run.returncode != -signal.SIGKILL:
            break
        kills, seen = kills + 1, seen | data_files(tmp_path)
    print(f"Killed {kills} times.")
    assert run.returncode == 0, (tmp_path / "output.txt").read_text()[-3000:]
    assert kills >= 8
    assert differences(results(tmp_path), clean) == []


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if (
        os.geteuid()
        or subprocess.run(["mount", "-t", "tmpfs", "-o", "size=4k", "none", disk]).returncode
    ):
        pytest.skip("needs root, to mount a small disk")
    yield disk
    subprocess.run(["umount", disk], check=True)


@pytest.mark.faults
def test_runs_that_fill_the_disk_at_step_after_step_end_like_a_clean_one(config, clean, small_disk):
    room, failures, seen = 2**15, [], set()
    while len(failures) < 60:
        size = shutil.disk_usage(small_disk).used + room
        subprocess.run(["mount", "-o", f"remount,size={size}", small_disk], check=True)
        done = snakemake(small_disk, *config, check=False)
        if not done.returncode:
            break
        failures.append(done.stdout)
        # Little room after each advance, so that the next step meets a full disk too.
        room = 2**15 if data_files(small_disk) - seen else 4 * room
        seen |= data_files(small_disk)
    print(
        f"The disk was full {len(failures)} times.", *(text[-300:] for text in failures), sep="\n--"
    )
    assert done.returncode == 0, done.stdout
    assert sum("No space left" in text for text in failures) >= 4
    assert differences(results(small_disk), clean) == []
