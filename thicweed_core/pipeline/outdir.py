"""Set the output folder against its record: what runs again, and what may not be touched."""

import atexit
import os
import sys
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import SCRATCH
from thicweed_core.pipeline.project.dataset_sheet import RESERVED_IDS
from thicweed_core.pipeline.project.project import Project
from thicweed_core.pipeline.project.sources import is_remote
from thicweed_core.pipeline.recipes import entry_of, recipe_of, stamp_of
from thicweed_core.results.guard import listed, refuse_foreign, refuse_inputs
from thicweed_core.results.recognition import is_result_name, kind_of_run
from thicweed_core.results.record import RECORD, Entry, Record, entry_paths, files_at


@dataclass
class Verdict:
    """On one job. It runs again if it has `new_inputs` or `changes`."""

    new_inputs: list[str] = field(default_factory=list)
    changes: list[str] = field(default_factory=list)
    foreign: list[Path] = field(default_factory=list)  # the user's files in place of results
    strays: list[Path] = field(default_factory=list)  # the user's files in a folder of the job's


@dataclass(frozen=True)
class Outdir:
    """Rules and jobs are Snakemake's objects."""

    project: Project

    def check_inputs(self, rules: Collection[Any], others: Iterable[StrPath | None]) -> None:
        """Refuse an input among the outputs. `others` are those that the project does not list."""
        project, inputs, outdir = self.project, self.project.inputs, self.project.outdir
        sources = [inputs.control_source, *inputs.others] if project.simulated else inputs.kinds
        local = [source for source in sources if not is_remote(source)]
        paths = list(map(Path, filter(None, [*local, *project.sheets, *others])))
        within, names = outdir.resolve(), {*inputs.datasets, *RESERVED_IDS}
        places = {p for path in paths for p in (path.resolve(), path.parent.resolve() / path.name)}
        for inner in sorted(p.relative_to(within) for p in places if within in p.parents):
            parts = [str(outdir / part) for part in (inner, *inner.parents[:-1])]
            if inner.parts[0] in names and any(r.is_producer(p) for r in rules for p in parts):
                refuse_inputs([outdir / inner], paths)

    def judge(self, job: Any, record: Record) -> Verdict:
        """Whose files lie at the job's outputs, and whether ours are whole and current."""
        if not (place := entry_of(job)).parents[1].is_dir():
            return Verdict()
        entry, outputs, has_run = Entry.read(place), list(map(Path, job.output)), place.exists()
        present = [file for output in outputs for file in files_at(output)]
        unknown = [path for path in present if self._stamp(path) not in entry.files.get(path, ())]
        verdict, earlier = Verdict(), bool(unknown) and not has_run and self._ran(job, record)
        for path in unknown:
            expected = path in outputs or path in entry.files
            if not record.owns(path, after_a_run=earlier and (expected or is_result_name(path))):
                (verdict.foreign if expected else verdict.strays).append(path)
        if not (has_run or self._was_used):
            logs = map(Path, filter(None, [*job.log, job.benchmark]))
            verdict.foreign += [file for path in logs for file in files_at(path)]
        if not entry.made_from or entry.files.keys() - (set(present) - set(unknown)):
            verdict.changes = ["the record lists other files"] * bool(has_run or present)
        elif not any(path.flags.get("checkpoint_target") for path in job.input):
            self._compare(job, entry.made_from, verdict)
        return verdict

    def claim(self, jobs: Collection[Any], due: Collection[Any], *, whole: bool) -> None:
        """Lock the folder, and deal with our files that none of `jobs` makes. `due` will run.

        A `whole` run, which was given no target, removes those that are outdated.
        """
        self._lock()
        self._clear_scratch()
        own, made = set(map(entry_of, jobs)), {Path(path) for job in jobs for path in job.output}
        folders = sorted({self.project.outdir, *(path.parents[1] for path in own)})
        others = [Entry.read(p) for folder in folders for p in entry_paths(folder) if p not in own]
        outdated = self._outdated(others, {Path(path) for job in due for path in job.output})

        def leftovers(entries: Iterable[Entry]) -> list[Path]:
            found = {path for entry in entries for path in entry.intact()}
            return sorted(path for path in found if made.isdisjoint([path, *path.parents]))

        if not whole:
            _announce("these will be outdated until a run makes them again", leftovers(outdated))
            return
        _announce("removed as outdated", doomed := leftovers(outdated))
        for path in doomed:
            path.unlink()
        if not any(job.is_checkpoint for job in due):  # which may yet ask for more
            _announce("these are of an earlier run, and were left", leftovers(others))

    def _compare(self, job: Any, then: dict[str, Any], verdict: Verdict) -> None:
        now = recipe_of(job, self.project.cache)
        old, new = ([stamp for _, stamp in recipe["inputs"]] for recipe in (then, now))
        if len(old) == len(new):
            pairs = zip(job.input, old, new, strict=True)
            verdict.new_inputs = [path for path, was, is_now in pairs if was != is_now]
        names = sorted(then["params"] | now["params"])
        verdict.changes = [n for n in names if then["params"].get(n) != now["params"].get(n)]
        verdict.changes += [key for key in ("inputs", "outputs") if len(then[key]) != len(now[key])]
        job.reset_params_and_resources()  # a look-up may yet change them

    def _outdated(self, entries: list[Entry], changing: set[Path]) -> list[Entry]:
        """The entries that rest, directly or not, on a result that has changed or is about to."""
        outdir = Path(os.path.normpath(self.project.outdir))
        changing = {Path(os.path.normpath(path)) for path in changing}

        def is_outdated(entry: Entry) -> bool:
            inputs = entry.made_from["inputs"] if entry.made_from else []
            paths = {Path(os.path.normpath(entry.folder / name)): was for name, was in inputs}
            inside = (path for path in paths if path.is_relative_to(outdir))
            return any(path in changing or self._stamp(path) != paths[path] for path in inside)

        found: dict[Path, Entry] = {}
        while new := [each for each in entries if each.path not in found and is_outdated(each)]:
            found |= {entry.path: entry for entry in new}
            changing |= {path for entry in new for path in entry.files}
        return list(found.values())

    def _stamp(self, path: Path) -> str:
        return stamp_of(path, self.project.cache)

    def _ran(self, job: Any, record: Record) -> bool:
        """Whether a job with no entry has run here, under a release that kept no record."""
        log = Path(job.log[0])
        unlisted = kind_of_run(log.parents[1]) and not record.stamps(log.parents[1] / "run.json")
        return bool(unlisted) or (self._was_used and log.exists())

    @cached_property
    def _was_used(self) -> bool:
        outdir = self.project.outdir
        clustered = (log.parents[1] for log in outdir.glob("*/logs/cluster.log"))
        return (outdir / ".lock").exists() or any(map(kind_of_run, clustered))

    def _lock(self) -> None:
        """Unlike Snakemake's lock, this one ends with its process."""
        outdir = self.project.outdir
        outdir.mkdir(parents=True, exist_ok=True)
        path = outdir / ".lock"
        refuse_foreign([path] * (path.is_file() and path.stat().st_size > 0))
        lock = FileLock(path)
        try:
            lock.acquire(timeout=0)
        except Timeout:
            message = f"another run is writing to {outdir}. Wait, or change outdir."
            raise InputError(message) from None
        atexit.register(lock.release)

    def _clear_scratch(self) -> None:
        """What a killed run left half written."""
        outdir, genomes = self.project.outdir, self.project.cache.resolve() / "genomes"
        paths = list(outdir.iterdir())
        for name in (*self.project.inputs.datasets, *RESERVED_IDS, RECORD):
            for folder, _, names in os.walk(outdir / name):
                paths += [Path(folder, name) for name in names if SCRATCH.fullmatch(name)]
        for path in paths:
            if SCRATCH.fullmatch(path.name) and not path.resolve().is_relative_to(genomes):
                path.unlink(missing_ok=True)


def _announce(fate: str, paths: list[Path]) -> None:
    """At exit, so that it is not lost among the jobs' lines."""
    if visible := [path for path in paths if not path.name.startswith(".")]:
        atexit.register(print, f"thicweed: warning: {fate}: {listed(visible)}", file=sys.stderr)
