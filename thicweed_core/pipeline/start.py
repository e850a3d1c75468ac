"""The start of a run: read the config, and settle what jobs inherit."""

import gc
import json
import os
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from thicweed_core.base.cache import default_cache
from thicweed_core.base.errors import ERROR, EXPECTED, StrPath, plain_message
from thicweed_core.base.progress import show_on_terminal
from thicweed_core.pipeline.command import SECRET_SETTINGS
from thicweed_core.pipeline.project.config_files import as_typed_in, read_settings
from thicweed_core.pipeline.project.project import Project, load_project
from thicweed_core.pipeline.project.sources import files_may_follow


@contextmanager
def plain_errors() -> Iterator[None]:
    """End Snakemake with a message, and no traceback."""
    try:
        yield
    except EXPECTED as error:
        sys.exit(ERROR + plain_message(error))


def open_project(
    given: Mapping[str, Any], root: Path, files: Sequence[StrPath], *, is_module: bool
) -> Project:
    """`load_project`, for a config that Snakemake has read."""
    show_on_terminal()
    files_may_follow.set(is_module)
    secret = read_settings(json.loads(os.environ.get(SECRET_SETTINGS, "[]")))
    return load_project(as_typed_in(sys.argv[1:], given) | secret, root, files)


def tune_process(cache: Path) -> None:
    """Set up this process, and the environment that jobs inherit. A module leaves both alone."""
    gc.set_threshold(200_000)  # planning makes millions of objects that all stay in use
    # Or glibc would hand the jobs' large arrays back to the system, which clears them anew.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 << 20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 << 20))
    # Where the home folder cannot be written, compiled code is kept in the cache.
    with suppress(OSError):
        default_cache().mkdir(parents=True, exist_ok=True)
        if os.access(default_cache(), os.W_OK):
            return
    os.environ["XDG_CACHE_HOME"] = str(cache.absolute() / "home")
    os.environ.setdefault("MPLCONFIGDIR", str(cache.absolute() / "home/matplotlib"))
