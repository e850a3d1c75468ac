"""A folder's hidden list of the files that thicweed wrote in it, with their checksums."""

import fcntl
import json
import os
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from thicweed_core.base.errors import InputError
from thicweed_core.io.files import write_text

LEDGER = ".thicweed-files.json"
BEING_WRITTEN = "*"  # stands for any content

# For each path from the folder, the stamps that it may have: two while it is being replaced.
Ledger = dict[str, list[str]]


def read_ledger(folder: Path) -> Ledger:
    path = folder / LEDGER
    if not os.path.lexists(path):
        return {}
    try:
        entries = json.loads(path.read_bytes())["written_by_thicweed"]
        return {name: list(stamps) for name, stamps in entries.items()}
    except (ValueError, LookupError, TypeError, AttributeError):
        message = "is not the list of its own files that thicweed keeps here. Move it away."
        raise InputError(message, path) from None


def write_ledger(folder: Path, ledger: Ledger) -> None:
    text = json.dumps({"written_by_thicweed": ledger}, indent=1, sort_keys=True)
    write_text(folder / LEDGER, text + "\n")


def stamp(path: Path) -> str:
    """Of the content and not of the date, so that a copy of a folder is known too."""
    checksum = 0
    with path.open("rb") as handle:
        while block := handle.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
        return f"{handle.tell()}:{checksum:08x}"


def has_stamp(path: Path, stamps: list[str]) -> bool:
    return BEING_WRITTEN in stamps or stamp(path) in stamps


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
