"""Claim the output folder and the files in it. Snakemake removes a job's outputs unasked."""

import atexit
import os
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.project.dataset_sheet import RESERVED_IDS
from thicweed_core.project.figure_plan import DIRICHLETS
from thicweed_core.project.project import Project
from thicweed_core.project.sources import is_remote
from thicweed_core.running.internals import Job
from thicweed_core.simulation.benchmark_sizes import SIZES
from thicweed_core.stores.guard import check_outputs, claim_outputs, record_outputs
from thicweed_core.stores.partners import PARTNER_FILES
from thicweed_core.stores.recognition import kind_of_run

_SCRATCH = re.compile(r"\.partial-[0-9a-f]+-.+")
_WILDCARD = re.compile(r"\{(\w+)(?:,[^}]*)?\}")
# Release 0.1.0 named the clusters in the job that found them.
_EARLIER_LOGS = {"name_clusters.log": "cluster.log"}


@dataclass(frozen=True)
class Outdir:
    """`rules` are Snakemake's objects. `other_inputs` are those that the project does not list."""

    project: Project
    rules: Sequence[Any]
    other_inputs: Collection[StrPath | None]

    def check_inputs(self) -> None:
        """Snakemake would take an input among the outputs for a result, or for a circle."""
        outdir = self.project.outdir
        within = outdir.resolve()
        inside = {
            outdir / place.relative_to(within)
            for path in map(Path, self._inputs)
            for place in (path.resolve(), path.parent.resolve() / path.name)
            if place.is_relative_to(within)
        }
        if inside:
            paths = _paths_of(self._possible_jobs()) & {p for i in inside for p in (i, *i.parents)}
            check_outputs(outdir, dict.fromkeys(paths, True), self._inputs)

    def check(self) -> None:
        """Refuse a foreign file at any output, and write nothing."""
        check_outputs(self.project.outdir, self._outputs(self._possible_jobs()), self._inputs)

    def claim(self, planned: Collection[Job] | None) -> None:
        """Take the folder, and the outputs of these jobs or else of all, until the process ends."""
        outdir, possible = self.project.outdir, self._possible_jobs()
        jobs = possible if planned is None else planned
        outputs = self._outputs(jobs) | {log: True for job in jobs for log in job.logs}
        # Snakemake plans no job for a foreign file that it takes for a finished result.
        if self._was_used:
            unmade = set(self._outputs(job for job in possible if not self._has_run(job)))
        else:  # checked before the lock is made, which would vouch for the logs next time
            unmade = {*self._outputs(possible), *(log for job in possible for log in job.logs)}
        check_outputs(outdir, dict.fromkeys(sorted(unmade), False), self._inputs)
        self._lock()
        claim_outputs(outdir, outputs, self._inputs)
        atexit.register(self._record, outputs)
        self._clear_scratch()

    @cached_property
    def _inputs(self) -> list[StrPath]:
        project, inputs = self.project, self.project.inputs
        sources = [inputs.control_source, *inputs.others] if project.simulated else inputs.kinds
        local = [source for source in sources if not is_remote(source)]
        return list(filter(None, [*local, *project.sheets, *self.other_inputs]))

    @cached_property
    def _was_used(self) -> bool:
        outdir = self.project.outdir
        clustered = (log.parents[1] for log in outdir.glob("*/logs/cluster.log"))
        return (outdir / ".lock").exists() or any(map(kind_of_run, clustered))

    def _possible_jobs(self) -> list[Job]:
        inputs = self.project.inputs
        values: dict[str, Collection[object]] = {
            "dataset": inputs.datasets,
            "download": inputs.downloads,
            "track": {track.id for track in inputs.tracks + inputs.reference_tracks},
            "sequences": SIZES[self.project.config["benchmark_size"]].counts,
            "dirichlet": DIRICHLETS,
        }
        return [job for rule in self.rules for job in _jobs_of(rule, values)]

    def _outputs(self, jobs: Iterable[Job]) -> dict[Path, bool]:
        """Each output, and whether its job has run here before."""
        outputs: dict[Path, bool] = {}
        for job in jobs:
            outputs |= dict.fromkeys(_paths_of([job]) - set(job.logs), self._has_run(job))
        return {path: ran for path, ran in outputs.items() if not self._is_link_to_cache(path)}

    def _has_run(self, job: Job) -> bool:
        log = job.logs[0]
        if log.parent.is_dir():
            return log.exists() or log.with_name(_EARLIER_LOGS.get(log.name, log.name)).exists()
        return self._was_used and (not job.dataset or bool(kind_of_run(log.parents[1])))

    def _is_link_to_cache(self, path: Path) -> bool:
        """A download, which is not lost with its link and takes long to check."""
        return path.parent == self.project.inputs.folder and path.is_symlink()

    def _lock(self) -> None:
        """Unlike Snakemake's lock, this one ends with its process."""
        outdir = self.project.outdir
        outdir.mkdir(parents=True, exist_ok=True)
        path = outdir / ".lock"
        if path.is_file() and path.stat().st_size:
            raise InputError("was not written by thicweed. Move it, or change outdir.", path)
        lock = FileLock(path)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            message = f"another run is writing to {outdir}. Wait, or change outdir."
            raise InputError(message) from None
        atexit.register(lock.release)

    def _record(self, outputs: Iterable[Path]) -> None:
        with suppress(OSError):  # on a full disk, the claims stand
            record_outputs(
                self.project.outdir, [p for p in outputs if not self._is_link_to_cache(p)]
            )

    def _clear_scratch(self) -> None:
        """What a killed run left half written."""
        outdir, genomes = self.project.outdir, self.project.cache.resolve() / "genomes"
        paths = list(outdir.iterdir())
        for name in (*self.project.inputs.datasets, *RESERVED_IDS):
            for folder, _, names in os.walk(outdir / name):
                paths += [Path(folder, name) for name in names if _SCRATCH.fullmatch(name)]
        for path in paths:
            if _SCRATCH.fullmatch(path.name) and not path.resolve().is_relative_to(genomes):
                path.unlink(missing_ok=True)


def _jobs_of(rule: Any, values: dict[str, Collection[object]]) -> Iterator[Job]:
    outputs, logs = (
        [_WILDCARD.sub(r"{\1}", str(path)) for path in paths if path]
        for paths in (rule.output, [*rule.log, rule.benchmark])
    )
    names = sorted(set(_WILDCARD.findall(outputs[0])))
    for chosen in product(*(values[name] for name in names)):
        wildcards = dict(zip(names, map(str, chosen), strict=True))
        yield Job(
            rule=rule.name,
            dataset=wildcards.get("dataset", ""),
            outputs=tuple(Path(path.format(**wildcards)) for path in outputs),
            logs=tuple(Path(path.format(**wildcards)) for path in logs),
        )


def _paths_of(jobs: Iterable[Job]) -> set[Path]:
    """A clustering also replaces the partners of an earlier one, whether it has any or not."""
    paths = {path for job in jobs for path in (*job.outputs, *job.logs)}
    folders = [path.parent for path in paths if path.name == "assignments.tsv"]
    return paths | {folder / name for folder in folders for name in PARTNER_FILES}
