"""The one guard on files: a command replaces only what it wrote itself, and never an input."""

import fcntl
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from thicweed_core.base.errors import InputError, StrPath, some_of
from thicweed_core.results.record import LEDGER, Entry, Record, stamp

STAGING = ".thicweed-staging-"
FOREIGN = "was not written by thicweed, or has been changed since"

_RUN = "run.json"
MOST_NAMED = 20

Inputs = Collection[StrPath | None]


@dataclass(frozen=True)
class Writer:
    """A command, and the files or folders of the data set that it works on."""

    command: str
    sources: Collection[StrPath] = ()

    def signature(self, folder: Path) -> dict[str, Any]:
        """A source is known again if it stays in its place, or moves along with `folder`."""
        given = map(Path, self.sources)  # a pipe leads to another name each time
        paths = [path.resolve() if path.is_file() or path.is_dir() else path for path in given]
        places = [[str(path), os.path.relpath(path, folder.resolve())] for path in paths]
        return {"command": self.command, "sources": places}

    def objection(self, path: Path, record: Record) -> str:
        """Why the file is not this writer's to replace, or '' if it is."""
        reason = FOREIGN
        for entry in record.entries_of(path):
            is_job = entry.path.name != LEDGER
            other = WORKFLOW.signature(path) if is_job else entry.writers.get(path.resolve())
            own = {place for each in self.signature(entry.folder)["sources"] for place in each}
            if not other:
                reason = "was written by an earlier version of thicweed"
            elif other["command"] != self.command:
                reason = f"was written by `thicweed {other['command']}`"
            elif apart := [each[0] for each in other["sources"] if own.isdisjoint(each)]:
                reason = f"holds the results of {apart[0]}"
            else:
                return ""
        return reason


WORKFLOW = Writer("run")


@dataclass(frozen=True)
class Outputs:
    """Files that are written to a folder together. Make this before the work, as it may refuse."""

    folder: Path
    names: Collection[str]  # paths from the folder; `staged` looks at all that was written
    writer: Writer
    inputs: Inputs = ()
    outdated: Collection[str] | None = None  # which of the writer's other files go; None for all

    def __post_init__(self) -> None:
        """Refuse now what would be refused once the work is done."""
        nearest = next(p for p in (self.folder, *self.folder.parents) if os.path.lexists(p))
        if not nearest.is_dir():
            raise InputError("is not a folder. Choose another place for the results.", nearest)
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError("cannot be written. Choose another place for the results.", nearest)
        self._doomed(self.names)

    @contextmanager
    def staged(self) -> Iterator[Path]:
        """Yield an empty folder, whose files are all moved into place if the block succeeds."""
        self.folder.mkdir(parents=True, exist_ok=True)
        prefix = f"{STAGING}{os.uname().nodename}-"
        _clear_abandoned(self.folder, prefix)
        staging = Path(mkdtemp(prefix=prefix, dir=self.folder))
        try:
            with locked(staging):
                yield staging
                with locked(self.folder):
                    self._move_in(staging)
        finally:
            shutil.rmtree(staging, ignore_errors=True)

    def _doomed(self, written: Collection[str]) -> set[Path]:
        """The files that would be replaced or removed, if all of them may be."""
        targets, record = {self.folder / name for name in written}, Record()
        others = set(Entry.read(self.folder / LEDGER).files)
        if self.outdated is not None:
            others = {self.folder / name for name in self.outdated}
        present = sorted(filter(os.path.lexists, targets | others))
        objections = {path: self.writer.objection(path, record) for path in present}
        doomed = [path for path in present if path in targets or not objections[path]]
        refuse_inputs(doomed, self.inputs)
        parents = {path.parent for path in targets}
        blocked = {path: FOREIGN for path in parents if os.path.lexists(path) and not path.is_dir()}
        refuse(blocked | {path: objections[path] for path in doomed})
        return set(doomed)

    def _move_in(self, staging: Path) -> None:
        """run.json goes first and comes last, so a folder that has one is whole."""
        paths = sorted(staging.rglob("*"), key=lambda path: (path.name == _RUN, path))
        new = {path.relative_to(staging).as_posix(): path for path in paths if path.is_file()}
        doomed, ledger = self._doomed(new), Entry.read(self.folder / LEDGER)
        old = {path: [stamp(path)] for path in doomed}
        stamps = {self.folder / name: [stamp(path)] for name, path in new.items()}

        def enter(own: dict[Path, list[str]]) -> None:
            files = {path: each for path, each in ledger.files.items() if path not in old} | own
            writers = ledger.writers | dict.fromkeys(own, self.writer.signature(self.folder))
            Entry(ledger.path, files, {path: writers.get(path, {}) for path in files}).write()

        enter({path: old.get(path, []) + stamps.get(path, []) for path in old | stamps})
        for path in sorted(doomed, key=lambda path: path.name != _RUN):
            path.unlink()
        for path in filter(Path.is_dir, paths):
            (self.folder / path.relative_to(staging)).mkdir(exist_ok=True)
        for name, path in new.items():
            shutil.move(path, self.folder / name)
        enter(stamps)


def refuse_inputs(doomed: Iterable[Path], inputs: Iterable[StrPath | None]) -> None:
    """Files are compared and not their names, so that no link hides an input."""
    given = set(map(identity, filter(None, inputs))) - {None}
    for path in doomed:
        if identity(path) in given:
            message = "is an input, and would be overwritten. Move it, or choose another place"
            raise InputError(f"{message} for the results.", path)


def identity(path: StrPath) -> tuple[int, int] | None:
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def refuse(objections: Mapping[Path, str]) -> None:
    """Raise if any file has an objection to its being overwritten."""
    if paths := [path for path, objection in objections.items() if objection]:
        remedy = "Move or remove it, or choose another place for the results."
        others = f" Also in the way: {some_of(paths[1:], MOST_NAMED)}." * (len(paths) > 1)
        message = f"{objections[paths[0]]}, and would be overwritten. {remedy}{others}"
        raise InputError(message, paths[0])


@contextmanager
def locked(folder: Path, *, wait: bool = True) -> Iterator[bool]:
    """Hold a folder until the block or the process ends, and yield whether that succeeded."""
    handle, held = os.open(folder, os.O_RDONLY), False
    try:
        with suppress(OSError):  # some network file systems have no locks
            fcntl.flock(handle, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            held = True
        yield held
    finally:
        os.close(handle)


def _clear_abandoned(folder: Path, prefix: str) -> None:
    """What killed runs left. A live run has locked its staging folder before it writes there."""
    for staging in folder.iterdir():
        if staging.name.startswith(prefix):
            with suppress(OSError):
                if any(staging.iterdir()):
                    with locked(staging, wait=False) as abandoned:
                        if abandoned:
                            shutil.rmtree(staging)
