"""Run the workflow in tests. `from tests.demo import demo` gives any test the one demo run."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
from filelock import FileLock

CHECKOUT = Path(__file__).resolve().parents[1]


def snakemake_command(*arguments, checkout=CHECKOUT):
    command = [sys.executable, "-m", "snakemake", "--snakefile", checkout / "Snakefile"]
    return [*command, "--cores", "2", *arguments]


def loopback_only():
    """An environment whose proxy cannot be used, so that only loopback can be asked for a file."""
    ours = {"http_proxy": "none://", "https_proxy": "none://", "no_proxy": "127.0.0.1"}
    return os.environ | ours | {name.upper(): value for name, value in ours.items()}


def snakemake(folder, *arguments, checkout=CHECKOUT, check=True, **variables):
    """Run Snakemake in `folder`, and return the process with all its output in `stdout`."""
    done = subprocess.run(
        snakemake_command(*arguments, checkout=checkout),
        env=loopback_only() | variables,
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    if check:
        assert done.returncode == 0, done.stdout
    return done


@contextmanager
def doomed_run(folder, *arguments):
    """Start a run, and kill it with all its jobs at the end of the block."""
    with (folder / "output.txt").open("ab") as output:
        options = {"stdout": output, "stderr": output, "start_new_session": True}
        run = subprocess.Popen(
            snakemake_command(*arguments), cwd=folder, env=loopback_only(), **options
        )
    try:
        yield run
    finally:
        with suppress(ProcessLookupError):
            os.killpg(run.pid, signal.SIGKILL)
        run.wait()


def planned_jobs(folder, *arguments, checkout=CHECKOUT):
    """How many jobs of each rule a dry run lists."""
    output = snakemake(folder, "--dry-run", *arguments, checkout=checkout).stdout
    counts = {rule: int(n) for rule, n in re.findall(r"^(\w+) +(\d+)$", output, re.MULTILINE)}
    return {rule: n for rule, n in counts.items() if rule not in ("all", "total")}


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    """The results folder of the built-in study, made once for all workers. Only read from it."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "demo"
    folder.mkdir(exist_ok=True)
    failure, success = folder / "failed", folder / "passed"
    with FileLock(folder / "lock"):
        if not (failure.exists() or success.exists()):
            done = snakemake(folder, check=False)
            (failure if done.returncode else success).write_text(done.stdout)
    if failure.exists():
        pytest.fail(failure.read_text(), pytrace=False)
    return folder / "results"
