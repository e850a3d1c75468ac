"""Logs and error messages of the workflow's jobs."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from thicweed_core.errors import InputError, StrPath

log = logging.getLogger("thicweed_core")


@contextmanager
def logging_to(path: StrPath) -> Iterator[None]:
    """Log all to a file, and warnings to the terminal too. Bad input ends in a message."""
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log.handlers = [logging.FileHandler(path, "w", encoding="utf-8"), terminal]
    log.setLevel(logging.INFO)
    log.propagate = False
    try:
        yield
    except (InputError, OSError) as error:
        log.error("thicweed: error: %s", error)
        sys.exit(1)
    except Exception:
        log.exception("thicweed: unexpected error")
        sys.exit(1)
