"""The one guard on users' files: only what thicweed wrote is replaced, and never an input."""

import os
import shutil
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from tempfile import mkdtemp

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.stores.ledger import (
    BEING_WRITTEN,
    LEDGER,
    Ledger,
    has_stamp,
    locked,
    read_ledger,
    stamp,
    write_ledger,
)
from thicweed_core.stores.recognition import is_recognised, is_result_name, kind_of_run

STAGING = ".thicweed-staging-"

_RECORD = "run.json"
_KINDS = {"clustering": "a clustering", "finding": "a finder's results"}
_MOST_NAMED = 5
_BOOKKEEPING = (LEDGER, ".snakemake_timestamp", ".DS_Store")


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
    is_own: Callable[[Path], bool] | None = None  # tells by content, so that no ledger is kept

    def check(self) -> None:
        """Refuse now what would be refused once the work is done."""
        nearest = next(p for p in (self.folder, *self.folder.parents) if os.path.lexists(p))
        if not nearest.is_dir():
            raise InputError("is not a folder. Choose another place for the results.", nearest)
        if not os.access(nearest, os.W_OK | os.X_OK):
            raise InputError("cannot be written. Choose another place for the results.", nearest)
        self._doomed(self._expanded(self.names), read_ledger(self.folder))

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

    def _doomed(self, written: Collection[str], ledger: Ledger) -> set[str]:
        """The files that would be replaced or removed, if all of them may be."""
        found = kind_of_run(self.folder)
        held = found or ("clustering" if (self.folder / "assignments.tsv").exists() else None)
        if self.kind and held and held != self.kind:
            message = f"holds {_KINDS[held]}, which would be overwritten. Give another folder."
            raise InputError(message, self.folder)
        unlisted_run = bool(self.kind and found) and _RECORD not in ledger
        names = {*written, *self._expanded([*self.names, *self.outdated])}
        present = {name for name in names if os.path.lexists(self.folder / name)}
        if self.is_own:
            own = {name for name in present if self.is_own(self.folder / name)}
        else:
            own = {name for name in present if _is_own(self.folder, name, [ledger], unlisted_run)}
        in_the_way = present.intersection(written)
        _refuse_inputs([self.folder / name for name in sorted(own | in_the_way)], self.inputs)
        parents = {(self.folder / name).parent for name in written}
        blocked = [path for path in parents if os.path.lexists(path) and not path.is_dir()]
        _refuse_foreign(blocked + [self.folder / name for name in sorted(in_the_way - own)])
        return own

    def _move_in(self, staging: Path) -> None:
        """run.json goes first and comes last, so a folder that has one is whole."""
        paths = sorted(staging.rglob("*"), key=lambda path: (path.name == _RECORD, path))
        new = {path.relative_to(staging).as_posix(): path for path in paths if path.is_file()}
        ledger = read_ledger(self.folder)
        doomed = self._doomed(new, ledger)
        stamps = {name: [stamp(path)] for name, path in new.items()}
        if not self.is_own:
            either = {name: [stamp(self.folder / name), *stamps.get(name, ())] for name in doomed}
            write_ledger(self.folder, ledger | stamps | either)
        for name in sorted(doomed, key=lambda name: name != _RECORD):
            (self.folder / name).unlink()
        for path in filter(Path.is_dir, paths):
            (self.folder / path.relative_to(staging)).mkdir(exist_ok=True)
        for name, path in new.items():
            shutil.move(path, self.folder / name)
        if not self.is_own:
            kept = {name: old for name, old in ledger.items() if name not in doomed}
            claimed = {name: old for name, old in ledger.items() if BEING_WRITTEN in old}
            write_ledger(self.folder, kept | stamps | claimed)


def check_outputs(
    outdir: Path, outputs: Mapping[Path, bool], inputs: Collection[StrPath | None]
) -> None:
    """For the workflow, before jobs start: check the files and folders that they will replace.

    Each output comes with whether its job has run here before. That vouches for a file which no
    ledger lists, as after release 0.1.0.
    """
    doomed, foreign = [], []
    for folder, names in _by_folder(outdir, outputs).items():
        ledger = read_ledger(folder)
        for name in names:
            for file in _files(folder, name):
                path, ledgers = folder / file, [ledger, *_inner_ledgers(folder, file)]
                doomed.append(path)
                # In a folder that a job made, a file of another name was put there later.
                ran = outputs[folder / name] and (file == name or is_result_name(path))
                if not _is_own(folder, file, ledgers, ran):
                    foreign.append(path)
    _refuse_inputs(doomed, inputs)
    _refuse_foreign(foreign)


def claim_outputs(
    outdir: Path, outputs: Mapping[Path, bool], inputs: Collection[StrPath | None]
) -> None:
    """`check_outputs`, after which they count as thicweed's until `record_outputs`."""
    check_outputs(outdir, outputs, inputs)
    for folder, names in _by_folder(outdir, outputs).items():
        write_ledger(folder, read_ledger(folder) | {name: [BEING_WRITTEN] for name in names})


def record_outputs(outdir: Path, outputs: Iterable[Path]) -> None:
    """For the workflow, when it ends: note the content of the outputs that it claimed or made."""
    for folder, names in _by_folder(outdir, outputs).items():
        ledger = read_ledger(folder)
        for name in names:
            ledger.pop(name, None)
            files = [file for file in _files(folder, name) if (folder / file).is_file()]
            ledger |= {file: [stamp(folder / file)] for file in files}
        write_ledger(folder, ledger)


def _by_folder(outdir: Path, paths: Iterable[Path]) -> dict[Path, list[str]]:
    """Each data set has its own ledger, so that a job reads a short one."""
    folders: dict[Path, list[str]] = {}
    for path in paths:
        parts = path.relative_to(outdir).parts if path.is_relative_to(outdir) else ()
        folder = outdir / parts[0] if len(parts) > 1 else path.parent
        folders.setdefault(folder, []).append(path.relative_to(folder).as_posix())
    return folders


def _files(folder: Path, name: str) -> list[str]:
    """What would be lost with an output: the file, or those in it if it is a folder."""
    path = folder / name
    if path.is_symlink() or not path.is_dir():
        return [name] * os.path.lexists(path)
    inside = (p for p in sorted(path.rglob("*")) if p.name not in _BOOKKEEPING)
    return [p.relative_to(folder).as_posix() for p in inside if not p.is_dir()]


def _inner_ledgers(folder: Path, name: str) -> Iterator[Ledger]:
    """A result folder inside a data set's, such as a finder's, lists its files itself."""
    for inner in PurePosixPath(name).parents[:-1]:
        yield {f"{inner}/{file}": stamps for file, stamps in read_ledger(folder / inner).items()}


def _is_own(folder: Path, name: str, ledgers: list[Ledger], after_a_run: bool) -> bool:
    path = folder / name
    if not path.is_file():
        return False
    places = [name, *map(str, PurePosixPath(name).parents)]  # a whole folder may be claimed
    if stamps := [each for ledger in ledgers for place in places for each in ledger.get(place, ())]:
        return has_stamp(path, stamps)
    return is_recognised(path, after_a_run=after_a_run)


def _refuse_inputs(doomed: Iterable[Path], inputs: Iterable[StrPath | None]) -> None:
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


def _refuse_foreign(paths: list[Path]) -> None:
    if not paths:
        return
    message = (
        "was not written by thicweed, or has been changed since, and would be overwritten. "
        "Move or remove it, or choose another place for the results."
    )
    if others := paths[1:]:
        more = f" and {len(others) - _MOST_NAMED:,} more" * (len(others) > _MOST_NAMED)
        message += f" The same holds for {', '.join(map(str, others[:_MOST_NAMED]))}{more}."
    raise InputError(message, paths[0])


def _clear_abandoned(folder: Path, prefix: str) -> None:
    """What killed runs left. A live run has locked its staging folder before it writes there."""
    for staging in folder.iterdir():
        if staging.name.startswith(prefix):
            with suppress(OSError):
                if any(staging.iterdir()):
                    with locked(staging, wait=False) as abandoned:
                        if abandoned:
                            shutil.rmtree(staging)
