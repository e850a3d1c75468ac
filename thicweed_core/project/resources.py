"""The memory and time that a job asks of a cluster."""

import math
from collections.abc import Callable
from pathlib import Path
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

    return resource


def _megabytes(files: str | list[str]) -> float:
    """A file that is yet to be made counts as empty. Snakemake asks again before the job starts."""
    paths = map(Path, [files] if isinstance(files, str) else files)
    return sum(path.stat().st_size for path in paths if path.is_file()) / 1e6
