"""Excel workbooks, as the lines of tab-separated text that they would be saved as."""

import io
import logging
import warnings
from collections.abc import Iterator
from typing import Any

from thicweed_core.base.errors import InputError, StrPath

log = logging.getLogger(__name__)

WORKBOOK = b"PK\x03\x04"
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


def workbook_lines(content: bytes, path: StrPath) -> Iterator[tuple[int, str]]:
    """The number and text of each row of the first visible worksheet that holds a table."""
    from openpyxl import load_workbook  # slow to import, and seldom needed

    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl lacks
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            sheets = [sheet for sheet in book.worksheets if _in_use(sheet)]
            sheets.sort(key=_is_prose)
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


def _is_prose(sheet: Any) -> bool:
    return not any("\t" in _line(row).lstrip("\t") for row in sheet.values)


def _line(row: tuple[Any, ...]) -> str:
    return "\t".join(map(_cell, row)).rstrip("\t")


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(value)
    text = "" if value is None else " ".join(str(value).replace("\t", " ").splitlines())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text
