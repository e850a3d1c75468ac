"""What earlier runs left in the output folder, so that none of it passes for current."""

import logging
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from pathlib import Path

from thicweed_core.base.errors import some_of
from thicweed_core.io.files import SCRATCH
from thicweed_core.pipeline.outdir import Outdir
from thicweed_core.pipeline.project.comparisons import plan_comparisons
from thicweed_core.pipeline.project.dataset_sheet import RESERVED_IDS
from thicweed_core.pipeline.project.project import Project
from thicweed_core.pipeline.recipes import stamp_of
from thicweed_core.results.guard import MOST_NAMED, identity
from thicweed_core.results.record import RECORD, Entry, job_entries

log = logging.getLogger(__name__)

_DROPPED = "_dropped"  # no data set's id starts so


def prepare(project: Project) -> None:
    """Clear what a killed run left half written, and fetch back what the sheet lists again."""
    outdir, genomes = project.outdir, project.cache.resolve() / "genomes"
    paths = list(outdir.iterdir())
    for top in (*project.inputs.datasets, *RESERVED_IDS, RECORD):
        for folder, _, names in os.walk(outdir / top):
            paths += [Path(folder, name) for name in names if SCRATCH.fullmatch(name)]
    for path in paths:
        if SCRATCH.fullmatch(path.name) and not path.resolve().is_relative_to(genomes):
            path.unlink(missing_ok=True)
    for name in _folders_in(outdir / _DROPPED) & _listed_folders(project):
        if not (outdir / name / RECORD).exists():
            _move(outdir / _DROPPED / name, outdir / name, ())


def tidy(outdir: Outdir, *, whole: bool) -> set[Path]:
    """Name what is outdated, and return the entries of those jobs.

    A `whole` run, which was given no target, removes such files if no job of it makes them, and
    sets aside the data sets and comparisons that the sheet no longer lists.
    """
    root = outdir.project.outdir
    if dropped := sorted(_folders_in(root) - _listed_folders(outdir.project)) * whole:
        for name in dropped:
            _move(root / name, root / _DROPPED / name, outdir.inputs)
        _announce(f"no longer in the sheet, and moved to {root / _DROPPED}", dropped)
    entries = [e for name in (Path(), *_folders_in(root)) for e in job_entries(root / name)]
    outdated = _outdated(entries, outdir.project)
    unplanned = [entry for entry in entries if entry.path not in outdir.due]
    made = {path for entry in entries if entry.path in outdir.due for path in entry.files}
    if whole:
        doomed = _files(entry for entry in unplanned if entry.path in outdated) - made
        doomed = {path for path in doomed if identity(path) not in outdir.inputs}
        for path in doomed:
            path.unlink()
        _announce("removed as outdated", doomed)
        _announce("these are of an earlier run, and were left", _files(unplanned) - made)
    stale = _files(entry for entry in entries if entry.path in outdated)
    fresh = {path for entry in entries if entry.path not in outdated for path in entry.files}
    _announce("these are outdated until a run makes them again", stale - fresh)
    return outdated


def _folders_in(root: Path) -> set[Path]:
    """Those of data sets and comparisons, from `root`."""
    entries = [*root.glob(f"*/{RECORD}/flanks.json"), *root.glob(f"comparisons/*/{RECORD}/*.json")]
    return {path.parents[1].relative_to(root) for path in entries}


def _listed_folders(project: Project) -> set[Path]:
    datasets = project.inputs.datasets
    comparisons = (Path("comparisons", name) for name in plan_comparisons(datasets.values())[0])
    return {*map(Path, datasets), *comparisons}


def _move(source: Path, target: Path, inputs: Collection[object]) -> None:
    """Only the workflow's own files move, and they replace nothing."""
    for entry in job_entries(source):
        for path in (*entry.intact(), *source.glob(f"logs/{entry.path.stem}.*"), entry.path):
            moved = target / path.relative_to(source)
            if identity(path) not in inputs and not os.path.lexists(moved):
                path.with_name(".snakemake_timestamp").unlink(missing_ok=True)
                with suppress(OSError):
                    os.renames(path, moved)


def _outdated(entries: list[Entry], project: Project) -> set[Path]:
    """The entries that rest, directly or not, on a result that has changed since."""
    root, stamps = Path(os.path.normpath(project.outdir)), dict[Path, str]()
    rests_on: dict[Path, dict[Path, str]] = {}
    for entry in entries:
        inputs = entry.made_from["inputs"] if entry.made_from else []
        paths = {Path(os.path.normpath(entry.folder / name)): was for name, was in inputs}
        rests_on[entry.path] = {
            path: was
            for path, was in paths.items()
            if path.is_relative_to(root) and (path.exists() or "downloads" not in path.parts)
        }
        stamps |= {p: stamp_of(p, project.cache) for p in rests_on[entry.path] if p not in stamps}
    found: set[Path] = set()
    while new := [
        entry
        for entry in entries
        if entry.path not in found
        and any(stamps[path] != was for path, was in rests_on[entry.path].items())
    ]:
        found |= {entry.path for entry in new}
        stamps |= {Path(os.path.normpath(path)): "" for entry in new for path in entry.files}
    return found


def _files(entries: Iterable[Entry]) -> set[Path]:
    return {path for entry in entries for path in entry.intact()}


def _announce(fate: str, paths: Iterable[Path]) -> None:
    if visible := [path for path in paths if not path.name.startswith(".")]:
        visible.sort(key=lambda path: (path.suffix != ".html", path))
        log.warning("%s: %s", fate, some_of(visible, MOST_NAMED))
