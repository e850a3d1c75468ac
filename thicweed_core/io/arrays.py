"""Arrays that one job of the workflow leaves for the next."""

from pathlib import Path
from typing import Any

import numpy as np

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import replacing


def write_arrays(path: StrPath, *arrays: Any) -> None:
    with replacing(path) as scratch, scratch.open("wb") as handle:
        for array in (len(arrays), *arrays):
            np.save(handle, array, allow_pickle=False)


def read_arrays(path: StrPath) -> list[Any]:
    with Path(path).open("rb") as handle:
        try:
            return [np.load(handle) for _ in range(np.load(handle))]
        except (ValueError, EOFError):
            raise InputError("is damaged. Remove it, and run again.", path) from None
