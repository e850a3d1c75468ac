"""What a job's files are made from: the content of its inputs, and its params.

A `job` is a script's `snakemake`, or a `Planned`, which has the same parts.
"""

import hashlib
import json
import logging
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from thicweed_core.download.addresses import is_url, without_password
from thicweed_core.io.files import write_text
from thicweed_core.results.record import RECORD, stamp

log = logging.getLogger(__name__)

_CHANGED = "changed"  # the input that tells Snakemake whether the job is due
_CHECKS = "checks"  # the param that may make a job refuse, but changes no file
_TABLES = "tables"  # the param with the files whose names are known only after a look-up

_QUICK_BYTES = 200_000  # read in about the time that it takes to look a stamp up
_SLOW_BYTES = 2_000_000_000


@dataclass(frozen=True)
class Hidden:
    """A param that Snakemake cannot print, as it puts params in its logs and, raw, in its HTML."""

    value: Any = field(repr=False)


def hidden(param: Any) -> Callable[[Any], Hidden]:
    """For a rule: a value, or a function of the wildcards, that holds the user's text or URLs."""
    return lambda wildcards: Hidden(param(wildcards) if callable(param) else param)


class Planned:
    """A job as its rule declares it. `rule` is a member of the Snakefile's `rules`."""

    def __init__(self, rule: Any, wildcards: Any) -> None:
        self._rule, self._wildcards = rule, wildcards
        self.output, self.log = list(self._paths(rule.output)), list(self._paths(rule.log))
        self.version = rule.params.get("version", "")

    @cached_property
    def input(self) -> dict[str, list[str]]:
        """Like the rule's own functions, this raises while it awaits a checkpoint."""
        named = self._rule.input.items()
        return {name: list(self._paths(each)) for name, each in named if name != _CHANGED}

    @cached_property
    def params(self) -> dict[str, Any]:
        named = self._rule.params.items()
        return {name: each(self._wildcards) if callable(each) else each for name, each in named}

    def _paths(self, declared: Any) -> Iterator[str]:
        if isinstance(declared, str | Path):
            yield str(declared).format_map(dict(self._wildcards.items()))
        else:
            for each in [declared(self._wildcards)] if callable(declared) else declared:
                yield from self._paths(each)


def entry_of(job: Any) -> Path:
    """Where the job's entry of the record lies: beside the folder of its log, under that name."""
    path = Path(job.log[0])
    return path.parents[1] / RECORD / f"{path.stem}.json"


def params_of(job: Any) -> dict[str, Any]:
    return {name: p.value if isinstance(p, Hidden) else p for name, p in job.params.items()}


def tables_of(job: Any) -> list[Path]:
    """The files that a job writes beside its rule's outputs."""
    return [entry_of(job).parents[1] / name for name in params_of(job).get(_TABLES, ())]


def recipe_of(job: Any, cache_folder: Path) -> dict[str, Any]:
    """Plain JSON values. Paths start at the folder of the record, so they travel with it."""
    folder = entry_of(job).parents[1]
    named = (files for name, files in job.input.items() if name != _CHANGED)
    inputs = [path for files in named for path in ([files] if isinstance(files, str) else files)]
    params = {name: value for name, value in params_of(job).items() if name != _CHECKS}
    return {
        "inputs": [[os.path.relpath(p, folder), stamp_of(Path(p), cache_folder)] for p in inputs],
        "outputs": [os.path.relpath(path, folder) for path in job.output],
        "params": json.loads(json.dumps(params, default=str), object_hook=_without_secrets),
    }


def is_same(then: Mapping[str, Any], now: Mapping[str, Any]) -> bool:
    """An input that is missing is for Snakemake to make or to report."""
    if any(len(then[key]) != len(now[key]) for key in ("inputs", "outputs")):
        return False
    pairs = zip(then["inputs"], now["inputs"], strict=True)
    return then["params"] == now["params"] and all(new in ("", old) for (_, old), (_, new) in pairs)


def _without_secrets(values: dict[str, Any]) -> dict[str, Any]:
    urls = {key: each for key, each in values.items() if isinstance(each, str) and is_url(each)}
    return values | {key: without_password(url) for key, url in urls.items()}


def stamp_of(path: Path, cache_folder: Path) -> str:
    """The stamp of a file, or '' if it cannot be read.

    A large file is read only when the system's facts about it differ from last time. They include
    the time of the last change of any kind, which no program can set back.
    """
    try:
        status = path.stat()
        if status.st_size <= _QUICK_BYTES:
            return stamp(path)
        facts = f"{status.st_ino} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
        return _remembered(path, facts, cache_folder)
    except OSError:
        return ""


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
