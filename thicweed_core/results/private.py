"""Objects that one job of the workflow leaves for the next. Their format is not promised.

They are pickled, so a new field needs no code here, and reading takes a tenth of a table's time.
"""

import pickle
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import replacing

_NUMPY = {"dtype", "ndarray", "scalar", "_frombuffer", "_reconstruct"}


def write_private(path: StrPath, content: object) -> None:
    """`content` is made of arrays, plain values, and the core's dataclasses and named tuples."""
    with replacing(path) as scratch, scratch.open("wb") as handle:
        pickle.dump(content, handle, protocol=5)


def read_private(path: StrPath) -> Any:
    with Path(path).open("rb") as handle:
        try:
            return _DataReader(handle).load()
        except (pickle.UnpicklingError, AttributeError, EOFError, ImportError, TypeError):
            raise InputError("is damaged. Remove it, and run again.", path) from None


class _DataReader(pickle.Unpickler):
    """Builds nothing but data, so a result folder from someone else cannot run code."""

    def find_class(self, module: str, name: str) -> Any:
        package = module.partition(".")[0]
        if package == "numpy" and name in _NUMPY:
            return super().find_class(module, name)
        if package == "thicweed_core" and name.isidentifier():
            found = super().find_class(module, name)
            if isinstance(found, type) and (is_dataclass(found) or issubclass(found, tuple | str)):
                return found
        raise pickle.UnpicklingError(f"{module}.{name} is not data")
