"""What every job of the workflow does besides its work: its log, its errors and its record."""

import gc
import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import EXPECTED, plain_message
from thicweed_core.io.files import witnesses
from thicweed_core.pipeline.recipes import entry_of, recipe_of, stamp_of
from thicweed_core.results.record import Entry, stamp

log = logging.getLogger("thicweed_core")

# Imports make many objects and no garbage, and collecting among them is slow. Scripts import this
# module first, as pyproject.toml tells ruff.
gc.set_threshold(200_000)

ERROR_PREFIXES = ("thicweed: error: ", "thicweed: unexpected error")
NOT_WANTED = "the track is not downloaded, as every data set that would show it is refused."


@contextmanager
def run_job(job: Any) -> Iterator[None]:
    """Log all to a file, and warnings to the terminal too. Bad input ends in a message.

    `job` is a script's `snakemake`.
    """
    terminal = logging.StreamHandler()
    terminal.setLevel(logging.WARNING)
    log.handlers = [logging.FileHandler(job.log[0], "w", encoding="utf-8"), terminal]
    log.setLevel(logging.INFO)
    log.propagate = False
    logging.raiseExceptions = False  # on a full disk, the message still reaches the terminal
    expected, unexpected = ERROR_PREFIXES
    try:
        with _recorded(job):
            yield
    except EXPECTED as error:
        log.error("%s%s", expected, plain_message(error))
    except Exception:
        log.exception(unexpected)
    else:
        log.info("Took %.2f s of CPU.", time.process_time())
        gc.freeze()  # or Python would sort through all its objects before it ends
        return
    sys.exit(1)


@contextmanager
def _recorded(job: Any) -> Iterator[None]:
    """Enter each output before it appears, and what they were made from once all are there."""
    outputs, cache = set(map(Path, job.output)), Path(job.config["cache"])
    recipe, entry = recipe_of(job, cache), Entry(entry_of(job))
    for path in Entry.read(entry.path).intact():  # such as pictures that are no longer asked for
        path.unlink()
    entry.write()

    def enter(scratch: Path, final: Path) -> None:
        if not outputs.isdisjoint([final, *final.parents]):
            entry.files[final] = [stamp(scratch)]
            entry.write()

    witnesses.append(enter)
    yield
    entry.files |= {path: [stamp_of(path, cache)] for path in outputs if path.is_symlink()}
    entry.made_from = recipe
    entry.write()
