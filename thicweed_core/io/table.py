"""The one reader of users' tables, as text or xlsx: peak files, gene files and sheets."""

import csv
import logging
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from itertools import chain, islice
from typing import NamedTuple

from thicweed_core.errors import InputError, StrPath
from thicweed_core.io.text import numbered_lines
from thicweed_core.io.workbook import is_workbook, workbook_lines

log = logging.getLogger(__name__)

MAX_TITLE_LINES = 5
_SNIFFED_LINES = 50
_NOT_DATA = re.compile(
    r"""[\s,;"]*(?:$|\#|sep=.\s*$|track\s+\w+=|browser\s+(?:position|hide|dense|pack|squish|full))"""
)
_DECIMAL = re.compile(r"\+?\d{1,20}(?:[.,]\d{0,20})?(?:[eE][+-]?\d{1,2})?|-\d{1,20}(?:[.,]0*)?")
_GROUPED = re.compile(r"\d{1,3}([,.'\s])\d{3}(?:\1\d{3}){1,4}|\d{1,3}[,'\s]\d{3}")


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_rows(path: StrPath) -> Iterator[Row]:
    """Yield rows split at tabs, semicolons, commas or spaces, whichever the file uses.

    Cells are trimmed, and empty ones at the end removed. Empty rows, `#` comments and the genome
    browser's `track` and `browser` lines are left out. Titles and headers are the caller's.
    """
    source = workbook_lines(path) if is_workbook(path) else numbered_lines(path)
    lines = (entry for entry in source if not _NOT_DATA.match(entry[1]))
    head = list(islice(lines, _SNIFFED_LINES))
    delimiter = _delimiter([text for _, text in head])
    for number, text in chain(head, lines):
        cells = [cell.strip() for cell in _split(text, delimiter)]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(number, cells)


def read_sheet(
    path: StrPath, required: Sequence[str], optional: Sequence[str], aliases: Mapping[str, str]
) -> list[tuple[int, dict[str, str]]]:
    """Read a table with a header as (line, record) pairs. An optional cell left out is ''."""
    rows, known = list(read_rows(path)), [*required, *optional]
    headers = [[aliases.get(name, name) for name in map(column_name, row.cells)] for row in rows]
    matches = [len(set(names) & set(known)) for names in headers[: MAX_TITLE_LINES + 1]]
    if not any(matches):
        message = f"has no header. Start it with a row that names {' and '.join(required)}."
        raise InputError(message, path)
    top = matches.index(max(matches))
    names = headers[top]
    _check_header(names, required, known, path, rows[top].line)
    for title in rows[:top]:
        log.warning("%s, line %d: skipped as a title.", path, title.line)
    records = []
    for line, cells in rows[top + 1 :]:
        if len(cells) > len(names):
            message = f"has {len(cells)} cells under {len(names)} headings. Separate them by tabs."
            raise InputError(message, path, line)
        given = dict(zip(names, cells, strict=False))
        if empty := [name for name in required if not given.get(name)]:
            raise InputError(f"has nothing under {empty[0]!r}. Fill it in.", path, line)
        records.append((line, {name: given.get(name, "") for name in known}))
    return records


def column_name(heading: str) -> str:
    """A heading in lower case, with `_` for each run of spaces and punctuation."""
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def whole_number(cell: str) -> int | None:
    """The value of `186000000`, `1.86e+08`, `186,000,000` or `75.0`; None if it is not whole."""
    if cell.isdecimal() and len(cell) < 19:
        return int(cell)
    if _GROUPED.fullmatch(cell):
        return int(re.sub(r"\D", "", cell))
    # 12.000 is twelve thousand in much of Europe, and twelve elsewhere.
    if not _DECIMAL.fullmatch(cell) or re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
        return None
    value = Decimal(cell.replace(",", "."))
    return int(value) if abs(value) < 10**18 and value == int(value) else None


def real_number(cell: str) -> float:
    """A number with a decimal point or a decimal comma; NaN if it is none."""
    try:
        return float(cell.replace(",", "" if "." in cell else "."))
    except ValueError:
        return float("nan")


def closest(word: str, choices: Collection[str]) -> str | None:
    """The choice that `word` is probably a misspelling of."""
    return next(iter(get_close_matches(word.casefold(), list(choices), n=1)), None)


def _delimiter(lines: list[str]) -> str:
    for delimiter in "\t;,":
        split = sum(delimiter in line and len(_split(line, delimiter)) > 1 for line in lines)
        if 2 * split >= len(lines):
            return delimiter
    return " "


def _split(text: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        text = " ".join(text.split())
    if '"' in text:
        try:
            return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            pass  # the quotation mark is part of the text
    return text.split(delimiter)


def _check_header(
    names: list[str], required: Sequence[str], known: list[str], path: StrPath, line: int
) -> None:
    absent = [name for name in known if name not in names]
    for name in filter(None, names):
        if name in known and names.count(name) > 1:
            raise InputError(f"has the column {name!r} twice. Remove one.", path, line)
        if name not in known:
            if meant := closest(name, absent):
                message = f"has the unknown column {name!r}. Did you mean {meant!r}?"
                raise InputError(message, path, line)
            log.warning("%s: the column %r is not used.", path, name)
    if lacking := [name for name in required if name in absent]:
        raise InputError(f"has no column {lacking[0]!r}. Add it to the header.", path, line)
