"""Which data sets a run's failed jobs have cost, and why."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from thicweed_core.base.errors import ERROR
from thicweed_core.download.addresses import is_remote
from thicweed_core.pipeline.project.project import Project
from thicweed_core.pipeline.project.sources import download_id

Failure = dict[str, str]  # a data set's id and name, and the cause


def failures_of(project: Project, logs: Iterable[Path]) -> tuple[list[Failure], list[str]]:
    """The data sets that wait for the jobs with these logs, and the lines that tell of all."""
    causes, datasets = {log: _cause(log) for log in sorted(logs)}, project.inputs.datasets
    failed, explained = [], set[Path]()
    for key, dataset in datasets.items() if causes else ():
        own = [log for log in causes if log.parents[1] == project.outdir / key]
        if hit := own + list(filter(causes.__contains__, _shared_logs(project, key))):
            failed.append({"id": key, "name": dataset.name, "cause": causes[hit[0]]})
            explained.update(hit)
    names: dict[str, list[str]] = {}
    for failure in failed:
        names.setdefault(failure["cause"], []).append(failure["name"])
    lines = [f"thicweed: {len(failed)} of {len(datasets)} data sets failed:"] * bool(failed)
    lines += [f"- {', '.join(sharing)}: {cause}" for cause, sharing in names.items()]
    others = (log for log in causes if log not in explained)
    return failed, lines + [f"thicweed: {log.stem} failed: {causes[log]}" for log in others]


def _shared_logs(project: Project, key: str) -> Iterator[Path]:
    """Those of a data set's downloads, and of all that its control's windows need."""
    inputs = project.inputs
    control = inputs.datasets.get(inputs.datasets[key].control)
    sources = [*inputs.sources_for(key), *(control.peaks if control else ())]
    for source in filter(is_remote, sources):
        for job in ("look_up", "download"):
            yield project.outdir / f"logs/{job}_{download_id(source)}.log"
    for job in ("refuse_dataset", "flanks") if control else ():
        yield project.outdir / inputs.datasets[key].control / f"logs/{job}.log"


def _cause(log: Path) -> str:
    text = log.read_text(encoding="utf-8", errors="replace") if log.is_file() else ""
    if ERROR in text:
        return " ".join(text.rpartition(ERROR)[2].split())
    return f"the job was stopped: killed, or out of memory, time or disk space. See {log}."
