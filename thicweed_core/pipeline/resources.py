"""The memory and time that a job asks of a cluster."""

import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from thicweed_core.results.record import files_at

Amount = float | tuple[float, float]

_SNAKEMAKE_MB = 300  # on a node, two processes of Snakemake's wait for each job


def needs(*inputs: str, mem_mb: Amount, minutes: Amount) -> dict[str, Any]:
    """A rule's `resources`. A pair is a base, and so much more per MB of the named inputs.

    Each retry doubles both.
    """
    return {"mem_mb": _scaled(inputs, mem_mb, _SNAKEMAKE_MB), "runtime": _scaled(inputs, minutes)}


def _scaled(names: tuple[str, ...], amount: Amount, overhead: int = 0) -> Callable[..., int]:
    base, per_mb = amount if isinstance(amount, tuple) else (amount, 0)

    # Snakemake passes these arguments by name.
    def resource(wildcards: Any, input: Any, attempt: int) -> int:
        size = sum(_megabytes(input.get(name, [])) for name in names)
        return math.ceil((overhead + base + per_mb * size) * 2 ** (attempt - 1))

    return resource


def _megabytes(files: str | list[str]) -> float:
    """A file that is yet to be made counts as empty. Snakemake asks again before the job starts."""
    paths = [files] if isinstance(files, str) else files
    present = (Path(path) for path in paths if os.access(path, os.F_OK))  # a Path costs more
    return sum(file.stat().st_size for path in present for file in files_at(path)) / 1e6
