"""The demo through a real Slurm on loopback. Run with `pytest -m slurm`."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.demo import CHECKOUT

pytestmark = pytest.mark.slurm

# This Slurm keeps no accounts database, and is asked more often than a real one may be.
OPTIONS = (
    *("--workflow-profile", "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "2", "--seconds-between-status-checks", "2"),
    *("--config", "finders=none", "outdir=007"),  # each job must read that name as typed
)


def test_slurm_gives_the_assignments_of_a_local_run(demo, tmp_path):
    programs = ("slurmctld", "slurmd", "sbatch", "munged", "ip", "unshare")
    if os.geteuid() or not all(map(shutil.which, programs)):
        pytest.skip(f"needs root, and {', '.join(programs)}")
    record = tmp_path / "jobs.txt"
    done = subprocess.run(
        [CHECKOUT / "tests/with_slurm.sh", sys.executable, "-m", "thicweed_core", "run", *OPTIONS],
        cwd=tmp_path,
        env=os.environ | {"SLURM_JOB_RECORD": str(record)},
        capture_output=True,
        text=True,
        timeout=3600,
    )
    assert done.returncode == 0, done.stderr
    local = sorted(demo.glob("*/assignments.tsv"))
    assert len(local) == 5
    for path in local:
        assert (tmp_path / "007" / path.relative_to(demo)).read_bytes() == path.read_bytes()
    jobs = re.findall(r"JobState=(\w+) .*? TimeLimit=(\d+) .*? ProcCnt=(\d+)", record.read_text())
    assert {state for state, _, _ in jobs} == {"COMPLETED"}
    assert len(jobs) == 5 * 3 + 18 + 9  # three for each data set, its tracks, and what all share
    assert sum(cores == "4" for _, _, cores in jobs) >= 5
    assert len({minutes for _, minutes, _ in jobs}) > 1
