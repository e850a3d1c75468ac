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

from thicweed_core.project.job import ERROR_PREFIXES
from thicweed_core.project.sheets import Dataset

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

    def narrow(self, targets: list[Any]) -> list[Any]:
        return [path for path in targets if str(path) in self.waiting] if self.failed else targets


def wind_up(workflow: Any, config: Mapping[str, Any], datasets: Mapping[str, Dataset]) -> None:
    """The workflow's `onerror`. `workflow` is Snakemake's object of that name."""
    causes: dict[str, str] = {}  # by data set
    others, blocked = [], set()
    for job in sorted(workflow.scheduler.failed, key=lambda job: sorted(map(str, job.output))):
        cause, behind = _cause(job), _downstream(workflow.dag, job)
        hit = {key for each in behind if (key := each.wildcards.get("dataset")) in datasets}
        causes = dict.fromkeys(hit, cause) | causes
        others += [] if hit else [f"rule {job.rule.name} failed: {cause}"]
        blocked |= behind
    failed = [
        {"id": key, "name": dataset.name, "cause": causes[key]}
        for key, dataset in datasets.items()
        if key in causes
    ]
    # At exit, so that this is the last thing on the screen.
    atexit.register(print, *_summary(failed, len(datasets)), *others, sep="\n", file=sys.stderr)
    ran_out = blocked >= set(workflow.dag.needrun_jobs())  # and was not stopped early
    waiting = [
        str(path) for job in blocked if not job.wildcards.get("dataset") for path in job.output
    ]
    if ran_out and waiting and 0 < len(failed) < len(datasets) and _VARIABLE not in os.environ:
        _run_again(workflow, config, SecondPass(failed, waiting))


def _downstream(dag: Any, job: Any) -> set[Any]:
    found, waiting = {job}, [job]
    while waiting:
        new = set(dag.depending[waiting.pop()]) - found
        found |= new
        waiting += new
    return found


def _cause(job: Any) -> str:
    logs = [Path(path) for path in job.log]
    for path in filter(Path.is_file, logs):
        text = path.read_text(encoding="utf-8", errors="replace")
        expected, unexpected = ERROR_PREFIXES
        if expected in text:
            return " ".join(text.rpartition(expected)[2].split())
        if unexpected in text:
            return f"{text.strip().splitlines()[-1]} (unexpected; see {path})"
    see = f" See {logs[0]}." if logs else ""
    return f"rule {job.rule.name} was stopped: killed, or out of memory, time or disk space.{see}"


def _summary(failed: list[dict[str, str]], total: int) -> Iterable[str]:
    if not failed:
        return
    yield f"\nthicweed: {len(failed)} of {total} data sets failed:"
    names: dict[str, list[str]] = {}
    for failure in failed:
        names.setdefault(failure["cause"], []).append(failure["name"])
    for cause, sharing in names.items():
        yield f"- {', '.join(sharing)}: {cause}"


def _run_again(workflow: Any, config: Mapping[str, Any], second: SecondPass) -> None:
    """This run still holds the lock on the folder, and lends it."""
    print("Finishing the rest without the data sets that failed.", file=sys.stderr, flush=True)
    with TemporaryDirectory() as folder:
        plan, settings = Path(folder, "pass.json"), Path(folder, "config.json")
        plan.write_text(json.dumps(asdict(second)), encoding="utf-8")
        settings.write_text(json.dumps(config), encoding="utf-8")
        cores = workflow.resource_settings.local_cores or workflow.resource_settings.cores
        command = [sys.executable, "-m", "snakemake", "--snakefile", workflow.main_snakefile]
        command += ["--nolock", "--no-hooks", "--executor", "local", "--cores", cores or 1]
        command += ["--quiet", "rules", "progress", "host"]
        command += ["--configfile", *workflow.configfiles, settings]
        subprocess.run(list(map(str, command)), env=os.environ | {_VARIABLE: str(plan)})
