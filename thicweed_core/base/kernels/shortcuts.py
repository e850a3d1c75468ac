"""The only uses of numba's private parts. Each saves time, and is skipped where it does not fit."""

from contextlib import suppress
from pickle import UnpicklingError
from typing import Any

from numba.core.cpu import CPUTargetOptions
from numba.core.runtime import rtsys

# Options that stop threads from fighting over the counters of the arrays that they share.
UNCOUNTED = {"_nrt": False} if hasattr(CPUTargetOptions, "_nrt") else {}


def load_quickly(dispatcher: Any) -> None:
    """Load cached code without first loading the compiler, which outlasts a small run.

    A damaged cache or a full disk then only means compiling again.
    """
    cache = getattr(dispatcher, "_cache", None)
    if cache is None or not hasattr(cache, "_load_overload"):
        return
    save = cache.save_overload

    def load(signature: Any, context: Any) -> Any:
        rtsys.initialize(context)
        try:
            return cache._load_overload(signature, context)
        except (OSError, EOFError, UnpicklingError):
            with suppress(OSError):
                cache.flush()
            return None

    def save_if_possible(signature: Any, compiled: Any) -> None:
        with suppress(OSError):
            save(signature, compiled)

    cache.load_overload, cache.save_overload = load, save_if_possible
