"""What the sheets of data sets and of tracks have in common.

A `name` is the user's text, for display. An `id` is made from it, and is safe as a file name.
"""

import unicodedata
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath

CELL_ALIASES = {"cell_type": "cell", "cell_line": "cell"}


def present(columns: list[str], headings: Collection[str]) -> list[str]:
    """Those of the columns that the sheet has, as a heading only like one is the user's own."""
    return [column for column in columns if column in headings]


def folded(text: str) -> str:
    """Texts that read the same are equal, whatever their case, spaces or code points."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def folders_of(sheet: StrPath) -> list[Path]:
    """A relative path is looked for beside the sheet, and then from the working directory."""
    return [Path(sheet).parent, Path()]


@contextmanager
def at_line(path: StrPath, line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(str(error), path, line) from None
