"""The demo through a real Slurm on loopback. Run with `pytest -m slurm`."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter

import pytest

from tests.demo import CHECKOUT

pytestmark = pytest.mark.slurm

# This Slurm keeps no accounts database, and is asked more often than a real one may be.
OPTIONS = (
    *("--workflow-profile", "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
    *("--config", "finders=none", "outdir=007"),  # each job must read that name as typed
)


def through_slurm(tmp_path, *words):
    """The finished process, and Slurm's record of its jobs."""
    programs = ("slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare")
    if os.geteuid() or not all(map(shutil.which, programs)):
        pytest.skip(f"needs root, and {', '.join(programs)}")
    record = tmp_path / "jobs.txt"
    command = [sys.executable, "-m", "thicweed_core", "run", *OPTIONS, *words]
    done = subprocess.run(
        [CHECKOUT / "tests/with_slurm.sh", *command],
        cwd=tmp_path,
        env=os.environ | {"SLURM_JOB_RECORD": str(record)},
        capture_output=True,
        text=True,
        timeout=3600,
    )
    return done, record.read_text()


def test_slurm_gives_the_assignments_of_a_local_run(demo, tmp_path):
    done, record = through_slurm(tmp_path)
    assert done.returncode == 0, done.stderr
    local = sorted(demo.glob("*/assignments.tsv"))
    assert len(local) == 5
    for path in local:
        assert (tmp_path / "007" / path.relative_to(demo)).read_bytes() == path.read_bytes()
    jobs = re.findall(r"JobState=(\w+) .*? TimeLimit=(\d+) .*? ProcCnt=(\d+)", record)
    assert {state for state, _, _ in jobs} == {"COMPLETED"}
    assert len(jobs) == 5 * 3 + 9  # three for each data set, and what all share
    assert sum(cores == "4" for _, _, cores in jobs) >= 5
    assert len({minutes for _, minutes, _ in jobs}) > 1


def test_a_failed_data_set_leaves_the_summaries_on_the_cluster(demo, tmp_path):
    (tmp_path / "bad.fa").write_text(">empty\n")
    (tmp_path / "sets.tsv").write_text(f"peaks\n{demo}/simulated_delta/flanks.fa\nbad.fa\n")
    done, record = through_slurm(tmp_path, "datasets=sets.tsv", "pictures=false", "--retries=0")
    assert done.returncode == 1 and "1 of 2 data sets failed" in done.stderr
    assert "flanks" in (tmp_path / "007/atlas.tsv").read_text()
    states = Counter(re.findall(r"JobState=(\w+)", record))
    assert states == {"FAILED": 1, "COMPLETED": 4}  # flanks, cluster, describe and the atlas
