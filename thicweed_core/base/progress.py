"""A status line for long runs, shown on a terminal only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

Report = Callable[[str], None]


@contextmanager
def status_line(shown: bool) -> Iterator[Report]:
    """Yield a function that replaces the line's text."""
    if not (shown and sys.stderr.isatty()):
        yield lambda text: None
        return
    from tqdm import tqdm

    with tqdm(bar_format="[{elapsed}] {desc}", leave=False) as line:
        yield line.set_description_str
