"""The record, kept with the results, of each file that thicweed wrote: its stamp and its writer.

The workflow has an entry for each job, so jobs on many machines need no lock. A file's stamp is
entered before the file appears, so the record is right wherever a run is killed.
"""

import json
import os
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from isal.isal_zlib import crc32

from thicweed_core.base.errors import InputError
from thicweed_core.io.files import SCRATCH, write_text

RECORD = ".thicweed-record"  # the folder of the jobs' entries
LEDGER = ".thicweed-files.json"  # the entry of all other commands

_DEEPEST = 4  # folders between a file and the record that lists it
_BOOKKEEPING = {RECORD, LEDGER, ".snakemake_timestamp", ".DS_Store"}


@dataclass
class Entry:
    """`files` has the stamps that each file may have: two while it is being replaced."""

    path: Path
    files: dict[Path, list[str]] = field(default_factory=dict)
    writers: dict[Path, dict[str, Any]] = field(default_factory=dict)  # a ledger's, by file
    made_from: dict[str, Any] | None = None  # a job's, once it has finished

    @property
    def folder(self) -> Path:
        return self.path.parents[self.path.name != LEDGER]

    @classmethod
    def read(cls, path: Path) -> "Entry":
        """The entry at `path`, which is empty if there is none."""
        entry = cls(path)
        try:
            stored = json.loads(path.read_bytes())
            for name, stamps in stored["written_by_thicweed"].items():
                if ".." not in Path(name).parts and not Path(name).is_absolute():
                    entry.files[entry.folder / name] = stamps
            entry.writers = {entry.folder / k: v for k, v in stored.get("writers", {}).items()}
            entry.made_from = stored.get("made_from")
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (ValueError, LookupError, TypeError, AttributeError):
            message = "is not the list of its own files that thicweed keeps here. Move it away."
            raise InputError(message, path) from None
        return entry

    def write(self) -> None:
        files, writers = (
            {str(path.relative_to(self.folder)): each for path, each in by_path.items()}
            for by_path in (self.files, self.writers)
        )
        stored = {"written_by_thicweed": files, "writers": writers, "made_from": self.made_from}
        write_text(self.path, json.dumps(stored, sort_keys=True) + "\n")

    def intact(self) -> list[Path]:
        """The files that are still as they were written."""
        return [path for path, own in self.files.items() if path.is_file() and stamp(path) in own]

    def remove_files(self) -> None:
        """Those that are intact, and the folders that they leave empty."""
        for path in self.intact():
            path.unlink()
            with suppress(OSError):
                path.parent.rmdir()


def job_entries(folder: Path) -> list[Entry]:
    return list(map(Entry.read, sorted(folder.glob(f"{RECORD}/[!.]*.json"))))


class Record:
    """All entries together. Each folder's are read once, when they are first needed."""

    def __init__(self) -> None:
        self._folders: set[Path] = set()
        self._entries: dict[Path, list[Entry]] = {}

    def entries_of(self, path: Path) -> list[Entry]:
        """Those that list the file as it is now. There are none if it is the user's."""
        path = path.resolve() if not path.is_symlink() else path.absolute()
        for folder in set(path.parents[:_DEEPEST]) - self._folders:
            self._folders.add(folder)
            for entry in (Entry.read(folder / LEDGER), *job_entries(folder)):
                for file in entry.files:
                    self._entries.setdefault(file, []).append(entry)
        listing = self._entries.get(path, [])
        now = stamp(path) if listing and path.is_file() else None
        return [entry for entry in listing if now in entry.files[path]]


def stamp(path: Path) -> str:
    """The size and CRC-32 of a file, which a copy or a new date leaves as they are."""
    checksum = 0
    with path.open("rb") as handle:
        while block := handle.read(1 << 20):
            checksum = crc32(block, checksum)
        return f"{handle.tell()}:{checksum:08x}"


def files_at(path: Path) -> list[Path]:
    """What would be lost with a path: the file, or those in it if it is a folder."""
    if path.is_symlink() or not path.is_dir():
        return [path] * os.path.lexists(path)
    inside = (each for each in sorted(path.iterdir()) if each.name not in _BOOKKEEPING)
    return [file for each in inside if not SCRATCH.fullmatch(each.name) for file in files_at(each)]
