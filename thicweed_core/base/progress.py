"""How long work tells that it is getting on."""

import logging
import math
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

log = logging.getLogger(__name__)

Report = Callable[[str], None]

PROGRESS = "progress: "  # starts such a line of a job
_SECONDS_BETWEEN_LINES = 5


class Ticker:
    """Logs its first text, and then one every few seconds. Jobs share the terminal by lines."""

    last = -math.inf

    def __call__(self, text: str) -> None:
        if time.monotonic() - self.last > _SECONDS_BETWEEN_LINES:
            self.last = time.monotonic()
            log.info("%s", text)


def show_on_terminal() -> None:
    """In the workflow: print warnings and progress, marked so that they stand out in its log."""
    core, warnings = logging.getLogger("thicweed_core"), logging.StreamHandler()
    warnings.addFilter(lambda record: record.levelno == logging.WARNING)
    warnings.setFormatter(logging.Formatter("thicweed: warning: %(message)s"))
    core.handlers, core.propagate, log.handlers = [warnings], False, [logging.StreamHandler()]
    log.handlers[0].setFormatter(logging.Formatter(f"{PROGRESS}%(message)s"))


@contextmanager
def status_line(shown: bool) -> Iterator[Report]:
    """Yield a function that replaces the text of a line, which only a terminal shows."""
    if not (shown and sys.stderr.isatty()):
        yield lambda text: None
        return
    from tqdm import tqdm

    with tqdm(bar_format="[{elapsed}] {desc}", leave=False) as line:
        yield line.set_description_str
