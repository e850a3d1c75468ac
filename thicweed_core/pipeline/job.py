"""What every job of the workflow does besides its work: its log, its errors and its record."""

import gc
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from thicweed_core.base import progress
from thicweed_core.base.errors import ERROR, EXPECTED, InputError, plain_message
from thicweed_core.io.files import witnesses
from thicweed_core.pipeline.recipes import entry_of, params_of, recipe_of, tables_of
from thicweed_core.pipeline.turn import Turn
from thicweed_core.results.record import Entry, stamp

log = logging.getLogger("thicweed_core")

# Scripts import this module first, as pyproject.toml tells ruff.
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # the core starts its own threads
gc.set_threshold(200_000)  # imports make many objects and no garbage


@contextmanager
def run_job(job: Any) -> Iterator[SimpleNamespace]:
    """Yield the params. Log all to a file, and warnings and progress to the terminal too.

    `job` is a script's `snakemake`. Bad input ends in a message.
    """
    progress.show_on_terminal()
    log.setLevel(logging.INFO)
    logging.raiseExceptions = False  # on a full disk, the message still reaches the terminal
    try:
        with _recorded(job):
            log.addHandler(logging.FileHandler(job.log[0], "w", encoding="utf-8"))
            yield SimpleNamespace(**params_of(job))
    except EXPECTED as error:
        log.error("%s%s", ERROR, plain_message(error))
        sys.exit(f"Failed: {plain_message(error)}")
    except Exception as error:
        log.exception("")
        log.error("%s%r (unexpected; see %s)", ERROR, error, job.log[0])
        raise
    log.info("Took %.2f s of CPU.", time.process_time())
    gc.freeze()  # or Python would sort through all its objects before it ends


@contextmanager
def _recorded(job: Any) -> Iterator[None]:
    """Enter each output before it appears, and what they were made from once all are there."""
    outputs, entry = {*map(Path, job.output), *tables_of(job)}, Entry(entry_of(job))
    turn = Turn(Path(job.config["outdir"]), job.config["turn"])

    def enter(scratch: Path, final: Path) -> None:
        if not turn.is_current():
            raise InputError("a later run has taken over the results, so this job writes no more.")
        if not outputs.isdisjoint([final, *final.parents]):
            entry.files[final] = [stamp(scratch)]
            entry.write()

    witnesses.append(enter)
    # Snakemake has removed the outputs, but not such pictures as are no longer asked for.
    if turn.is_current():
        Entry.read(entry.path).remove_files()
    entry.write()
    recipe = recipe_of(job, Path(job.config["cache"]))
    yield
    entry.made_from = recipe | {"finished": (now := time.time())}
    entry.write()
    os.utime(entry.path, (now, now))
