"""The only uses of numba's private parts. Each saves time, and is skipped where it does not fit."""

from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any


def without_reference_counts() -> dict[str, bool]:
    """Options that stop threads from fighting over the counters of the arrays that they share."""
    with suppress(Exception):
        from numba.core.cpu import CPUTargetOptions

        if hasattr(CPUTargetOptions, "_nrt"):
            return {"_nrt": False}
    return {}


def start_runtime() -> None:
    """Do now what the first kernel would, so that forked processes need not each do it."""
    with suppress(Exception):
        from numba.core.registry import cpu_target
        from numba.core.runtime import rtsys

        import_module("numba.np.arrayobj")
        rtsys.initialize(cpu_target.target_context)


def load_quickly(dispatcher: Any) -> None:
    """Load cached code without first loading the compiler, which outlasts a small run.

    A damaged cache or a full disk then only means compiling again.
    """
    with suppress(Exception):
        from numba.core.runtime import rtsys

        cache = dispatcher._cache
        quick, usual, save = cache._load_overload, cache.load_overload, cache.save_overload

        def load(signature: Any, context: Any) -> Any:
            with suppress(Exception):
                rtsys.initialize(context)
                return quick(signature, context)
            with suppress(Exception):
                return usual(signature, context)
            return _ignoring_disk_errors(cache.flush)()

        cache.load_overload, cache.save_overload = load, _ignoring_disk_errors(save)


def _ignoring_disk_errors(function: Callable[..., None]) -> Callable[..., None]:
    def call(*arguments: Any) -> None:
        with suppress(OSError):
            function(*arguments)

    return call
