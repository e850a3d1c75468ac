"""All that is taken from parts of Snakemake that it does not promise to keep.

Where a release has changed them, a function returns None, and its caller does without.
`workflow` is Snakemake's object of that name.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

_CHANGED = (AttributeError, KeyError, TypeError)


@dataclass(frozen=True, kw_only=True)
class Job:
    rule: str
    dataset: str  # or empty
    outputs: tuple[Path, ...]
    logs: tuple[Path, ...]  # the log, and then the benchmark if there is one


@dataclass(frozen=True)
class Failure:
    """On a cluster, the `jobs` of a group fail as one. `blocked` has them and all that follow."""

    jobs: list[Job]
    blocked: set[Job]


def runs_one_job(workflow: Any) -> bool:
    """On a cluster's node, the workflow is read again for each job."""
    return not getattr(workflow, "is_main_process", True)


def planned_jobs(workflow: Any) -> set[Job] | None:
    """The jobs that are yet to run. None also while a checkpoint may add to them."""
    try:
        jobs = list(workflow.dag.needrun_jobs())
        if any(job.is_checkpoint for job in jobs):
            return None
        return {_plain(job) for job in jobs if job.output}
    except _CHANGED:
        return None


def failures(workflow: Any) -> list[Failure] | None:
    try:
        groups = [list(job) if job.is_group() else [job] for job in workflow.scheduler.failed]
        return [
            Failure(list(map(_plain, jobs)), _downstream(workflow.dag, jobs)) for jobs in groups
        ]
    except _CHANGED:
        return None


def was_stopped_early(workflow: Any, blocked: set[Job]) -> bool:
    """Whether jobs are left that no failure held up."""
    try:
        return not blocked.issuperset(map(_plain, workflow.dag.needrun_jobs()))
    except _CHANGED:
        return True


def local_rerun(workflow: Any) -> list[str] | None:
    """Snakemake's arguments for the same workflow on this machine. They end with config files."""
    try:
        cores = workflow.resource_settings.local_cores or workflow.resource_settings.cores
        words = ["--snakefile", workflow.main_snakefile, "--executor", "local"]
        return list(
            map(str, [*words, "--cores", cores or 1, "--configfile", *workflow.configfiles])
        )
    except _CHANGED:
        return None


def _downstream(dag: Any, jobs: Iterable[Any]) -> set[Job]:
    found, waiting = set(jobs), list(jobs)
    while waiting:
        new = set(dag.depending[waiting.pop()]) - found
        found |= new
        waiting += new
    return set(map(_plain, found))


def _plain(job: Any) -> Job:
    return Job(
        rule=job.rule.name,
        dataset=job.wildcards.get("dataset") or "",
        outputs=tuple(map(Path, job.output)),
        logs=tuple(map(Path, filter(None, [*job.log, job.benchmark]))),
    )
