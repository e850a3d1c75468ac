"""Excel workbooks, as the lines of tab-separated text that they would be saved as."""

import io
import logging
import warnings
from collections.abc import Iterator
from typing import Any

from thicweed_core.errors import InputError, StrPath
from thicweed_core.io.text import open_bytes

log = logging.getLogger(__name__)

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(path: StrPath) -> bool:
    with open_bytes(path) as stream:
        magic = stream.read(4)
    if magic == _OLD_EXCEL:
        message = "is an old or encrypted Excel workbook. Save it as .xlsx or as CSV."
        raise InputError(message, path)
    return bool(magic == _ZIP)


def workbook_lines(path: StrPath) -> Iterator[tuple[int, str]]:
    """Yield the number and text of each row of the first visible worksheet that holds any."""
    from openpyxl import load_workbook  # slow to import, and seldom needed

    with open_bytes(path) as stream:
        content = io.BytesIO(stream.read())
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl lacks
            book = load_workbook(content, read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if _in_use(sheet)]
            lines = [_line(row) for sheet in sheets[:1] for row in sheet.values]
    except MemoryError:
        raise
    except Exception:  # openpyxl passes on whatever its zip and XML parsers raise
        message = "is a zip archive, but no readable .xlsx workbook. Unpack it, or save it as CSV."
        raise InputError(message, path) from None
    if len(sheets) > 1:
        log.warning(f"{path}: only {sheets[0].title!r} is read, of {len(sheets)} worksheets.")
    return enumerate(lines, 1)


def _in_use(sheet: Any) -> bool:
    sheet.reset_dimensions()  # some programs state them wrongly, which would lose rows
    return sheet.sheet_state == "visible" and any(_line(row) for row in sheet.values)


def _line(row: tuple[Any, ...]) -> str:
    return "\t".join(map(_cell, row)).rstrip("\t")


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    text = "" if value is None else " ".join(str(value).replace("\t", " ").splitlines())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
