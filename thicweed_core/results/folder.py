"""What every result folder shares: its run.json."""

import json
import platform
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from thicweed_core.base.errors import InputError
from thicweed_core.io.files import write_text
from thicweed_core.io.tsv import MISSING
from thicweed_core.version import __version__

FORMAT_VERSION = 1
REPORT = "report.html"
OWN = {True: "yes", False: "no", None: MISSING}  # the column `own`


def write_record(folder: Path, record: Mapping[str, object]) -> None:
    from importlib.metadata import version  # slow to import, and readers do without

    versions = {"thicweed": __version__, "python": platform.python_version()}
    versions |= {"numpy": np.__version__, "numba": version("numba")}
    whole = {"format_version": FORMAT_VERSION, **record, "versions": versions}
    write_text(folder / "run.json", json.dumps(whole, indent=2) + "\n")


def recorded_inputs(record: Mapping[str, Any]) -> list[str]:
    """The files that a result was made from, its motif database included."""
    database = record["motif_database"] or {}
    own_database = [database["source"]] if "sha256" in database else []
    return [given["path"] for given in record["inputs"]] + own_database


def recorded_source(record: Mapping[str, Any]) -> str:
    """The file of a result's sequences."""
    return record["inputs"][0]["path"] if record["inputs"] else "sequences given in Python"


def read_record(folder: Path) -> dict[str, Any]:
    record = json.loads((folder / "run.json").read_text(encoding="utf-8"))
    if record["format_version"] > FORMAT_VERSION:
        raise InputError("was written by a newer thicweed. Upgrade to read it.", folder)
    return record


def kind_of_run(folder: Path) -> str | None:
    """`clustering`, `finding` or `comparison`, if the folder has a run.json of thicweed's."""
    try:
        record = json.loads((folder / "run.json").read_bytes())
        if "format_version" in record and "thicweed" in record["versions"]:
            kinds = {"method": "finding", "compared": "comparison"}
            return next((kinds[key] for key in kinds if key in record), "clustering")
    except (OSError, ValueError, LookupError, TypeError):
        pass
    return None
