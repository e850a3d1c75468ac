"""The end of a run in which jobs failed: say which data sets and why, and finish what can be.

Snakemake never starts a job with a failed input, so one bad data set would hold up the report of
all. A second pass therefore makes such files from the data sets that are left.
"""

import atexit
import json
import os
import subprocess
import sys
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from thicweed_core.running.job import ERROR_PREFIXES, NOT_WANTED
from thicweed_core.project.dataset_sheet import Dataset
from thicweed_core.running import internals
from thicweed_core.running.internals import Failure

_VARIABLE = "THICWEED_SECOND_PASS"


@dataclass(frozen=True)
class SecondPass:
    """Both lists are empty in an ordinary run."""

    failed: list[dict[str, str]] = field(default_factory=list)  # id, name and cause
    waiting: list[str] = field(default_factory=list)  # the files to make

    @classmethod
    def current(cls) -> "SecondPass":
        path = os.environ.get(_VARIABLE)
        return cls(**json.loads(Path(path).read_text(encoding="utf-8"))) if path else cls()

    def narrow(self, targets: list[str]) -> list[str]:
        return sorted(set(targets).intersection(self.waiting)) if self.failed else targets


def wind_up(workflow: Any, config: Mapping[str, Any], datasets: Mapping[str, Dataset]) -> None:
    """The workflow's `onerror`. `workflow` is Snakemake's object of that name."""
    failures = internals.failures(workflow)
    if failures is None:
        print("thicweed: the logs of the failed jobs give the causes.", file=sys.stderr)
        return
    causes: dict[str, str] = {}  # by data set
    others, blocked = [], set().union(*(failure.blocked for failure in failures))
    for failure in sorted(failures, key=_order):
        cause, hit = _cause(failure), {job.dataset for job in failure.blocked} & datasets.keys()
        causes = dict.fromkeys(hit, cause) | causes
        others += [] if hit else [f"rule {failure.jobs[0].rule} failed: {cause}"]
    failed = [
        {"id": key, "name": dataset.name, "cause": causes[key]}
        for key, dataset in datasets.items()
        if key in causes
    ]
    # At exit, so that this is the last thing on the screen.
    atexit.register(print, *_summary(failed, len(datasets)), *others, sep="\n", file=sys.stderr)
    waiting = [str(path) for job in blocked if not job.dataset for path in job.outputs]
    if _VARIABLE in os.environ or internals.was_stopped_early(workflow, blocked):
        return
    if waiting and 0 < len(failed) < len(datasets) and (words := internals.local_rerun(workflow)):
        _run_again(words, config, SecondPass(failed, waiting))


def _order(failure: Failure) -> tuple[bool, list[Path]]:
    """A track that nobody takes is the effect of other failures, and so comes after them."""
    return _cause(failure) == NOT_WANTED, sorted(failure.jobs[0].outputs)


def _cause(failure: Failure) -> str:
    logs = [job.logs[0] for job in failure.jobs if job.logs]
    written = sorted(filter(Path.is_file, logs), key=lambda path: -path.stat().st_mtime)
    for path in written:
        text = path.read_text(encoding="utf-8", errors="replace")
        expected, unexpected = ERROR_PREFIXES
        if expected in text:
            return " ".join(text.rpartition(expected)[2].split())
        if unexpected in text:
            return f"{text.strip().splitlines()[-1]} (unexpected; see {path})"
    rules = " or ".join(sorted({job.rule for job in failure.jobs}))
    see = f" See {(written or logs)[0]}." if logs else ""
    return f"rule {rules} was stopped: killed, or out of memory, time or disk space.{see}"


def _summary(failed: list[dict[str, str]], total: int) -> Iterable[str]:
    if not failed:
        return
    yield f"\nthicweed: {len(failed)} of {total} data sets failed:"
    names: dict[str, list[str]] = {}
    for failure in failed:
        names.setdefault(failure["cause"], []).append(failure["name"])
    for cause, sharing in names.items():
        yield f"- {', '.join(sharing)}: {cause}"


def _run_again(words: list[str], config: Mapping[str, Any], second: SecondPass) -> None:
    """This run still holds the lock on the folder, and lends it."""
    print("Finishing the rest without the data sets that failed.", file=sys.stderr, flush=True)
    with TemporaryDirectory() as folder:
        plan, settings = Path(folder, "pass.json"), Path(folder, "config.json")
        plan.write_text(json.dumps(asdict(second)), encoding="utf-8")
        settings.write_text(json.dumps(config), encoding="utf-8")
        command = [sys.executable, "-m", "snakemake", "--nolock", "--no-hooks"]
        command += ["--quiet", "rules", "progress", "host", *words, str(settings)]
        subprocess.run(command, env=os.environ | {_VARIABLE: str(plan)})
