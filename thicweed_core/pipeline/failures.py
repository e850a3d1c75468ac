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

from thicweed_core.pipeline.job import ERROR_PREFIXES, NOT_WANTED
from thicweed_core.pipeline import internals
from thicweed_core.pipeline.project.dataset_sheet import Dataset

_VARIABLE = "THICWEED_SECOND_PASS"
_GATHERER = "own_compendium"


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
    failures = {job: _cause(job) for job in internals.failed_jobs(workflow)}
    causes: dict[str, str] = {}  # by data set
    others = []
    # A track that nobody takes is the effect of other failures, and so comes after them.
    for job in sorted(failures, key=lambda job: (failures[job] == NOT_WANTED, sorted(job.output))):
        hit = set(map(_dataset, _spoilt(workflow, job))) & datasets.keys()
        causes = dict.fromkeys(hit, failures[job]) | causes
        others += [] if hit else [f"rule {job.rule.name} failed: {failures[job]}"]
    failed = [
        {"id": key, "name": dataset.name, "cause": causes[key]}
        for key, dataset in datasets.items()
        if key in causes
    ]
    # At exit, so that this is the last thing on the screen.
    atexit.register(print, *_summary(failed, len(datasets)), *others, sep="\n", file=sys.stderr)
    blocked = internals.downstream(workflow, failures)
    waiting = [str(path) for job in blocked if not _dataset(job) for path in job.output]
    stopped_early = not blocked.issuperset(workflow.dag.needrun_jobs())
    if waiting and 0 < len(failed) < len(datasets) and not stopped_early:
        _run_again(internals.local_rerun(workflow), config, SecondPass(failed, waiting))


def _spoilt(workflow: Any, job: Any) -> set[Any]:
    """The jobs that are lost with this one. A compendium of data sets can go without some."""
    return internals.downstream(workflow, [job], stop=lambda each: each.rule.name == _GATHERER)


def _dataset(job: Any) -> str:
    return job.wildcards.get("dataset") or ""


def _cause(job: Any) -> str:
    path, (expected, unexpected) = Path(job.log[0]), ERROR_PREFIXES
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    if expected in text:
        return " ".join(text.rpartition(expected)[2].split())
    if unexpected in text:
        return f"{text.strip().splitlines()[-1]} (unexpected; see {path})"
    cause = "killed, or out of memory, time or disk space"
    return f"rule {job.rule.name} was stopped: {cause}. See {path}."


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
