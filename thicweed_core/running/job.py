"""Logs and error messages of the workflow's jobs."""

import gc
import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

from thicweed_core.base.errors import InputError, StrPath

log = logging.getLogger("thicweed_core")

# Imports make many objects and no garbage, and collecting among them is slow. Scripts import this
# module first, as pyproject.toml tells ruff.
gc.set_threshold(200_000)

ERROR_PREFIXES = ("thicweed: error: ", "thicweed: unexpected error")
NOT_WANTED = "the track is not downloaded, as every data set that would show it is refused."


@contextmanager
def logging_to(path: StrPath) -> Iterator[None]:
    """Log all to a file, and warnings to the terminal too. Bad input ends in a message."""
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log.handlers = [logging.FileHandler(path, "w", encoding="utf-8"), terminal]
    log.setLevel(logging.INFO)
    log.propagate = False
    logging.raiseExceptions = False  # on a full disk, the message still reaches the terminal
    expected, unexpected = ERROR_PREFIXES
    try:
        yield
    except InputError as error:
        log.error("%s%s", expected, error)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        remedy = "Check the disk and its permissions, and run again."
        log.error("%s%s%s. %s", expected, place, error.strerror or error, remedy)
    except MemoryError:
        log.error("%sout of memory. Give the job more, or run fewer jobs at once.", expected)
    except Exception:
        log.exception(unexpected)
    else:
        log.info("Took %.2f s of CPU.", time.process_time())
        gc.freeze()  # or Python would sort through all its objects before it ends
        return
    sys.exit(1)
