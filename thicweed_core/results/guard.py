"""The one guard on users' files: only what thicweed wrote is replaced, and never an input."""

import fcntl
import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from tempfile import mkdtemp

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.results.recognition import kind_of_run
from thicweed_core.results.record import LEDGER, Entry, Record, stamp

STAGING = ".thicweed-staging-"

_RUN = "run.json"
_KINDS = {
    "clustering": "a clustering",
    "finding": "a finder's results",
    "comparison": "a comparison",
}
_MOST_NAMED = 20


@dataclass(frozen=True)
class Outputs:
    """Files that are written to a folder together. Names are paths from it.

    In a subfolder, `#` stands for any number: `clusters/cluster_#.fa`.
    """

    folder: Path
    names: Collection[str]  # that may be written
    inputs: Collection[StrPath | None] = ()
    outdated: Collection[str] = ()  # that go if they are thicweed's, and are otherwise left alone
    kind: str | None = None  # of the result folder that the files make up
    is_own: Callable[[Path], bool] | None = None  # tells by content, so that no record is kept

    def check(self) -> None:
        """Refuse now what would be refused once the work is done."""
        nearest = next(p for p in (self.folder, *self.folder.parents) if os.path.lexists(p))
        if not nearest.is_dir():
            raise InputError("is not a folder. Choose another place for the results.", nearest)
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError("cannot be written. Choose another place for the results.", nearest)
        self._doomed(self._expanded(self.names))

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

    def _expanded(self, names: Iterable[str]) -> set[str]:
        expanded = set()
        for name in names:
            before, numbered, after = name.partition("#") if "/" in name else (name, "", "")
            expanded.add(f"{before}1{after}" if numbered else name)
            for path in self.folder.glob(f"{before}*{after}") if numbered else ():
                found = path.relative_to(self.folder).as_posix()
                if found.removeprefix(before).removesuffix(after).isdecimal():
                    expanded.add(found)
        return expanded

    def _doomed(self, written: Collection[str]) -> set[str]:
        """The files that would be replaced or removed, if all of them may be."""
        found = kind_of_run(self.folder)
        held = found or ("clustering" if (self.folder / "assignments.tsv").exists() else None)
        if self.kind and held and held != self.kind:
            message = f"holds {_KINDS[held]}, which would be overwritten. Give another folder."
            raise InputError(message, self.folder)
        record = Record()
        unlisted_run = bool(self.kind and found) and not record.stamps(self.folder / _RUN)
        names = {*written, *self._expanded([*self.names, *self.outdated])}
        present = {name for name in names if os.path.lexists(self.folder / name)}
        is_own = self.is_own or partial(record.owns, after_a_run=unlisted_run)
        own = {name for name in present if is_own(self.folder / name)}
        in_the_way = present.intersection(written)
        refuse_inputs([self.folder / name for name in sorted(own | in_the_way)], self.inputs)
        parents = {(self.folder / name).parent for name in written}
        blocked = [path for path in parents if os.path.lexists(path) and not path.is_dir()]
        refuse_foreign(blocked + [self.folder / name for name in sorted(in_the_way - own)])
        return own

    def _move_in(self, staging: Path) -> None:
        """run.json goes first and comes last, so a folder that has one is whole."""
        paths = sorted(staging.rglob("*"), key=lambda path: (path.name == _RUN, path))
        new = {path.relative_to(staging).as_posix(): path for path in paths if path.is_file()}
        doomed = self._doomed(new)
        entry = Entry.read(self.folder / LEDGER)
        old = {self.folder / name: [stamp(self.folder / name)] for name in doomed}
        stamps = {self.folder / name: [stamp(path)] for name, path in new.items()}
        kept = {path: each for path, each in entry.files.items() if path not in old}
        if not self.is_own:
            either = {path: old.get(path, []) + stamps.get(path, []) for path in old | stamps}
            Entry(entry.path, kept | either).write()
        for name in sorted(doomed, key=lambda name: name != _RUN):
            (self.folder / name).unlink()
        for path in filter(Path.is_dir, paths):
            (self.folder / path.relative_to(staging)).mkdir(exist_ok=True)
        for name, path in new.items():
            shutil.move(path, self.folder / name)
        if not self.is_own:
            Entry(entry.path, kept | stamps).write()


def refuse_inputs(doomed: Iterable[Path], inputs: Iterable[StrPath | None]) -> None:
    """Files are compared and not their names, so that no link hides an input."""
    given = set(map(_identity, filter(None, inputs))) - {None}
    for path in doomed:
        if _identity(path) in given:
            message = "is an input, and would be overwritten. Move it, or choose another place"
            raise InputError(f"{message} for the results.", path)


def _identity(path: StrPath) -> tuple[int, int] | None:
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def refuse_foreign(paths: list[Path]) -> None:
    if not paths:
        return
    message = (
        "was not written by thicweed, or has been changed since, and would be overwritten. "
        "Move or remove it, or choose another place for the results."
    )
    others = f" The same holds for {listed(paths[1:])}." * (len(paths) > 1)
    raise InputError(message + others, paths[0])


def listed(paths: Sequence[Path]) -> str:
    more = f" and {len(paths) - _MOST_NAMED:,} more" * (len(paths) > _MOST_NAMED)
    return ", ".join(map(str, paths[:_MOST_NAMED])) + more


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
