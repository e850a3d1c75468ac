"""Stamps of the user's files, so that a changed input is read again whatever its date."""

import hashlib
import logging
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from thicweed_core.io.files import checksum, write_text

log = logging.getLogger(__name__)

_QUICK_BYTES = 200_000  # read in about the time that it takes to look a checksum up
_SLOW_BYTES = 2_000_000_000


@cache
def stamp_of(path: str, cache_folder: Path) -> str:
    """The file's checksum, or '' if it cannot be read, which is for its job to report.

    A large file is read only when the system's record of it differs from last time. That record
    has the time of the last change of any kind, which no program can set back.
    """
    try:
        status = Path(path).stat()
        if status.st_size <= _QUICK_BYTES:
            return checksum(path)
        key = hashlib.sha256(os.fsencode(Path(path).resolve())).hexdigest()[:20]
        return _remembered(path, status, cache_folder / "stamps" / key)
    except OSError:
        return ""


def _remembered(path: str, status: os.stat_result, note: Path) -> str:
    facts = f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
    with suppress(OSError, ValueError):
        noted, digest = note.read_text(encoding="utf-8").splitlines()
        if noted == facts:
            return digest
    if status.st_size > _SLOW_BYTES:
        log.warning("Reading %s once, to know it again if it changes.", path)
    digest = checksum(path)
    with suppress(OSError):
        write_text(note, f"{facts}\n{digest}\n")
    return digest
