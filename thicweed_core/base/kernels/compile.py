"""The one place that sets numba's options and says where compiled code is kept."""

import hashlib
import logging
import os
import re
import sys
import tempfile
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding
from numba.core import event

from thicweed_core.base.cache import default_cache
from thicweed_core.base.kernels import shortcuts
from thicweed_core.base.progress import Ticker

log = logging.getLogger(__name__)

Function = TypeVar("Function", bound=Callable[..., Any])

_compile: Any = partial(numba.njit, nogil=True, error_model="numpy", no_cfunc_wrapper=True)


def kernel(function: Function, **options: Any) -> Function:
    """Compile a function that Python calls. It releases the GIL, and is cached on disk."""
    root = _cache_root()
    if root is None:
        return _compile(function, **options)
    config = cast(Any, numba.config)
    usual = config.CACHE_DIR
    config.CACHE_DIR = str(root / _fingerprint(function.__module__))
    try:
        compiled = _compile(function, cache=True, **options)
    finally:
        config.CACHE_DIR = usual
    shortcuts.load_quickly(compiled)
    return compiled


def summing_kernel(function: Function) -> Function:
    """A kernel whose sums may be regrouped, so that they vectorise."""
    return kernel(function, fastmath={"reassoc"})


def inner(function: Function) -> Function:
    """Compile a function that only kernels call, and that allocates nothing."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, **shortcuts.UNCOUNTED)


@cache
def _cache_root() -> Path | None:
    chosen = os.getenv("NUMBA_CACHE_DIR", "")
    for folder in [Path(chosen, "thicweed")] * bool(chosen) + [default_cache()]:
        if _can_write(folder / "kernels"):
            return folder / "kernels"
    # Cached code gets run, so a folder that someone else made in /tmp will not do.
    spare = Path(tempfile.gettempdir(), f"thicweed-kernels-{os.getuid()}")
    if _can_write(spare) and spare.lstat().st_uid == os.getuid():
        return spare
    log.warning("Compiled code cannot be kept. Set NUMBA_CACHE_DIR to a folder you can write to.")
    return None


def _can_write(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@cache
def _fingerprint(module: str) -> str:
    """Numba notices edits to a kernel's own file only, and mixes up CPUs that compile at once."""
    source = Path(sys.modules[module].__file__ or "").read_text(encoding="utf-8")
    imported = re.findall(
        r"^from (thicweed_core[\w.]*\.(?:kernels|tuning)[\w.]*) import", source, re.MULTILINE
    )
    parts = [source, numba.__version__, binding.get_host_cpu_name(), *map(_fingerprint, imported)]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


class _Announcer(event.Listener):
    count, tick = 0, Ticker()

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith("thicweed_core."):
            self.count += 1
            self.tick(f"Compiling for this CPU, which is done only once: routine {self.count}")

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Announcer())
