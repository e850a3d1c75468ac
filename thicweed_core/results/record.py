"""The record, kept with the results, of each file that thicweed wrote and what it was made from.

It is a hidden folder with an entry for each job, so jobs on many machines need no lock. A file's
stamp is entered before the file appears, so the record is right wherever a run is killed.
"""

import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from isal.isal_zlib import crc32

from thicweed_core.base.errors import InputError
from thicweed_core.io.files import SCRATCH, write_text
from thicweed_core.results.recognition import is_recognised

RECORD = ".thicweed-record"
LEDGER = ".thicweed-files.json"  # the entry of commands, and the only one before release 0.3.0

_DEEPEST = 4  # folders between a file and the record that lists it
_BOOKKEEPING = {RECORD, LEDGER, ".snakemake_timestamp", ".DS_Store"}


@dataclass
class Entry:
    """`files` has the stamps that each file may have: two while it is being replaced."""

    path: Path
    files: dict[Path, list[str]] = field(default_factory=dict)
    made_from: dict[str, Any] | None = None  # None until the job has finished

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
                    entry.files[entry.folder / name] = [each for each in stamps if each != "*"]
            entry.made_from = stored.get("made_from")
        except (FileNotFoundError, NotADirectoryError):
            pass
        except (ValueError, LookupError, TypeError, AttributeError):
            message = "is not the list of its own files that thicweed keeps here. Move it away."
            raise InputError(message, path) from None
        return entry

    def write(self) -> None:
        files = {str(path.relative_to(self.folder)): each for path, each in self.files.items()}
        stored = {"written_by_thicweed": files, "made_from": self.made_from}
        write_text(self.path, json.dumps(stored, sort_keys=True) + "\n")

    def intact(self) -> list[Path]:
        """The files that are still as they were written."""
        return [path for path, own in self.files.items() if path.is_file() and stamp(path) in own]


def entry_paths(folder: Path) -> list[Path]:
    return [*folder.glob(LEDGER), *sorted(folder.glob(f"{RECORD}/[!.]*.json"))]


class Record:
    """All entries together. Each folder's are read once, when they are first needed."""

    def __init__(self) -> None:
        self._folders: set[Path] = set()
        self._stamps: dict[Path, list[str]] = {}

    def stamps(self, path: Path) -> list[str]:
        """Every stamp that any entry gives the file."""
        path = path.absolute()
        for folder in set(path.parents[:_DEEPEST]) - self._folders:
            self._folders.add(folder)
            for entry in map(Entry.read, entry_paths(folder)):
                for file, stamps in entry.files.items():
                    self._stamps.setdefault(file, []).extend(stamps)
        return self._stamps.get(path, [])

    def owns(self, path: Path, *, after_a_run: bool = False) -> bool:
        """Whether thicweed wrote the file as it is now. `is_recognised` judges unlisted ones."""
        if path.is_symlink() and path.parent.name == "downloads":
            return True  # the data is in the cache, and is not lost with its link
        if stamps := self.stamps(path):
            return path.is_file() and stamp(path) in stamps
        return path.is_file() and is_recognised(path, after_a_run=after_a_run)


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
