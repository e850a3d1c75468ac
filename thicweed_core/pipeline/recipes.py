"""What a job's files are made from: the content of its inputs, and its params.

`job` is Snakemake's, either as it is planned or as a script gets it.
"""

import hashlib
import json
import logging
import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from thicweed_core.io.files import write_text
from thicweed_core.results.record import RECORD, Record, files_at, stamp

log = logging.getLogger(__name__)

CHECKS = "checks"  # the one param that is left out: it may make a job refuse, but changes no file

_QUICK_BYTES = 200_000  # read in about the time that it takes to look a stamp up
_SLOW_BYTES = 2_000_000_000


def entry_of(job: Any) -> Path:
    """Where the job's entry of the record lies: beside the folder of its log, under that name."""
    path = Path(job.log[0])
    return path.parents[1] / RECORD / f"{path.stem}.json"


def recipe_of(job: Any, cache_folder: Path) -> dict[str, Any]:
    """Plain JSON values. Paths start at the folder of the record, so they travel with it."""
    folder = entry_of(job).parents[1]
    params = {name: value for name, value in job.params.items() if name != CHECKS}
    return {
        "inputs": [
            [os.path.relpath(path, folder), stamp_of(Path(path), cache_folder)]
            for path in job.input
        ],
        "outputs": [os.path.relpath(path, folder) for path in job.output],
        "params": json.loads(json.dumps(params, default=str)),
    }


def stamp_of(path: Path, cache_folder: Path) -> str:
    """The stamp of a file or folder, or '' if it cannot be read, which is for its job to report.

    A large file is read only when the system's facts about it differ from last time. They include
    the time of the last change of any kind, which no program can set back.
    """
    if path.is_dir():
        return " ".join(stamp_of(file, cache_folder) for file in files_at(path))
    try:
        status = path.stat()
        if status.st_size <= _QUICK_BYTES:
            return stamp(path)
        facts = f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
        return _remembered(path, facts, cache_folder)
    except OSError:  # a download keeps its stamp when the cache is emptied
        return "".join(Record().stamps(path)[:1]) if path.is_symlink() else ""


@cache
def _remembered(path: Path, facts: str, cache_folder: Path) -> str:
    note = cache_folder / "checksums" / hashlib.sha256(bytes(path.resolve())).hexdigest()[:20]
    with suppress(OSError, ValueError):
        noted, known = note.read_text(encoding="utf-8").splitlines()
        if noted == facts:
            return known
    if path.stat().st_size > _SLOW_BYTES:
        log.warning("Reading %s once, to know it again if it changes.", path)
    known = stamp(path)
    with suppress(OSError):
        write_text(note, f"{facts}\n{known}\n")
    return known
