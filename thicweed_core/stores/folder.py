"""What every result folder shares: its run.json, and the guard on what it already holds."""

import json
import platform
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import write_text
from thicweed_core.version import __version__

FORMAT_VERSION = 1


@contextmanager
def result_folder(
    path: StrPath, record: Mapping[str, object], outdated: Iterable[str]
) -> Iterator[Path]:
    """Yield a folder to fill. run.json comes last, so a folder that has one is complete."""
    folder = Path(path)
    folder.mkdir(parents=True, exist_ok=True)
    for name in ("run.json", *outdated):
        (folder / name).unlink(missing_ok=True)
    yield folder
    whole = {"format_version": FORMAT_VERSION, **record, "versions": _versions()}
    write_text(folder / "run.json", json.dumps(whole, indent=2) + "\n")


def read_record(folder: Path) -> dict[str, Any]:
    record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    if record["format_version"] > FORMAT_VERSION:
        raise InputError("was written by a newer thicweed. Upgrade to read it.", folder)
    return record


def _versions() -> dict[str, str]:
    return {
        "thicweed": __version__,
        "python": platform.python_version(),
        "numpy": np.__version__,
        "numba": version("numba"),
    }
