"""The memory and time that a job asks of a cluster."""

import inspect
import math
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

Amount = float | tuple[float, float]


def needs(*inputs: str, mem_mb: Amount, minutes: Amount) -> dict[str, Any]:
    """A rule's `resources`. A pair is a base, and so much more per MB of the named inputs.

    Each retry doubles both. By `steps`, a profile limits how many of a group run side by side.
    """
    return {"mem_mb": _scaled(inputs, mem_mb), "runtime": _scaled(inputs, minutes), "steps": 1}


def _scaled(names: tuple[str, ...], amount: Amount) -> Callable[..., int]:
    base, per_mb = amount if isinstance(amount, tuple) else (amount, 0)

    # Snakemake passes these arguments by name.
    def resource(wildcards: Any, input: Any, attempt: int) -> int:
        size = sum(_megabytes(input.get(name, [])) for name in names)
        return math.ceil((base + per_mb * size) * 2 ** (attempt - 1))

    # Snakemake asks for this several times for each job.
    resource.__signature__ = inspect.signature(resource)  # type: ignore[attr-defined]
    return resource


def _megabytes(files: str | list[str]) -> float:
    """A file that is yet to be made counts as empty. Snakemake asks again before the job starts."""
    size = 0
    for file in [files] if isinstance(files, str) else files:
        with suppress(OSError):
            size += os.path.getsize(file)  # noqa: PTH202 (making a Path costs more than this)
    return size / 1e6
