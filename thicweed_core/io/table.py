"""The one reader of users' tables, as text, xlsx or bigBed: peak files, gene files and sheets."""

import csv
import logging
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain, islice, tee
from typing import NamedTuple
from zipfile import is_zipfile

from thicweed_core.base.errors import InputError, StrPath, parsed
from thicweed_core.base.limits import MAX_TITLE_LINES as MAX_TITLE_LINES
from thicweed_core.io.binary import bigbed_lines, workbook_lines
from thicweed_core.io.text import CHECK_TYPE, is_text, numbered_lines

log = logging.getLogger(__name__)

_SNIFFED_LINES = 50
_NOT_DATA = re.compile(
    r"""[\s,;"]*(?:$|\#|```|sep=.\s*$|track\s+\w+=|browser\s+(?:position|hide|dense|pack|squish|full))"""
)
_GROUPED_REGION = re.compile(r":\d{1,3}(?:,\d{3})*[-\u2013]\d{1,3}(?:,\d{3})+(?!\S)")
_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "mean", "average", "count"}


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_rows(
    path: StrPath,
    is_header: Callable[[list[str]], bool] | None = None,
    long_line_remedy: str = CHECK_TYPE,
) -> Iterator[Row]:
    """Yield rows split at tabs, semicolons, commas or spaces, whichever the file uses.

    Cells are trimmed, and empty ones at the end removed. Empty rows, `#` comments and the genome
    browser's `track` and `browser` lines are left out, but for a comment near the top that
    `is_header` accepts. Titles and headers are the caller's.
    """
    lines, ahead = tee(_lines(path, long_line_remedy))
    head = list(islice((line for line in ahead if not _NOT_DATA.match(line[1])), _SNIFFED_LINES))
    del ahead  # or it would keep every line
    delimiter = _delimiter([text for _, text in head])
    top = head[MAX_TITLE_LINES][0] if len(head) > MAX_TITLE_LINES else math.inf
    for number, text in lines:
        if _NOT_DATA.match(text):
            if is_header and number < top and "#" in text[:2]:
                cells = _trimmed(_split(text.replace("#", "", 1), delimiter))
                if is_header(cells):
                    yield Row(number, cells)
            continue
        try:
            cells = _split(text, delimiter, (f" {more}" for _, more in lines))
        except csv.Error:
            message = "has a quotation mark that opens a cell, and none that ends it. Remove it."
            raise InputError(message, path, number) from None
        if cells := _trimmed(cells):
            yield Row(number, cells)


def data_rows(rows: Iterable[Row], header: Row | None, path: StrPath) -> Iterator[Row]:
    """Leave out a spreadsheet's totals, and the header where it recurs in joined files."""
    for row in rows:
        if _is_total(row.cells):
            log.warning("%s, line %d: skipped as a row of totals.", path, row.line)
        elif header and row.cells == header.cells:
            log.warning("%s, line %d: skipped as a repeated header.", path, row.line)
        else:
            yield row


def read_sheet(
    path: StrPath,
    required: Sequence[str],
    optional: Sequence[str],
    aliases: Mapping[str, str],
    rows: Iterable[Row] | None = None,
    rare: Sequence[str] = (),
) -> list[tuple[int, dict[str, str]]]:
    """Read a table with a header as (line, record) pairs. An optional cell left out is ''.

    `rows` are those of `read_rows`, if the caller has them already. `rare` columns are optional
    too, but a heading that is only like one is the user's own.
    """
    rows, known = list(read_rows(path) if rows is None else rows), [*required, *optional, *rare]
    headers = [[aliases.get(name, name) for name in map(column_name, row.cells)] for row in rows]
    matches = [len(set(names) & set(known)) for names in headers[: MAX_TITLE_LINES + 1]]
    if not any(matches):
        message = f"has no header. Start it with a row that names {' and '.join(required)}."
        raise InputError(message, path)
    top = matches.index(max(matches))
    names = headers[top]
    expected = [name for name in known if name in names or name not in rare]
    _check_header(names, required, expected, path, rows[top].line)
    for title in rows[:top]:
        log.warning("%s, line %d: skipped as a title.", path, title.line)

    def record_of(row: Row) -> tuple[int, dict[str, str]] | None:
        line, cells = row
        given = dict(zip(names, cells, strict=False))
        if (empty := [name for name in required if not given.get(name)]) and _is_total(cells):
            log.warning("%s, line %d: skipped as a row of totals.", path, line)
            return None
        if len(cells) > len(names):
            message = f"has {len(cells)} cells under {len(names)} headings. Separate them by tabs."
            raise InputError(message)
        if empty:
            raise InputError(f"has nothing under {empty[0]!r}. Fill it in.")
        return line, {name: given.get(name, "") for name in known}

    return list(filter(None, parsed(record_of, rows[top + 1 :], path)))


def column_name(heading: str) -> str:
    """A heading in lower case, with `_` for each run of spaces and punctuation."""
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def folded(text: str) -> str:
    """Texts that read the same are equal, whatever their case, spaces or code points."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def closest(word: str, choices: Collection[str]) -> str | None:
    """The choice that `word` is probably a misspelling of."""
    return next(iter(get_close_matches(word.casefold(), list(choices), n=1)), None)


def did_you_mean(word: str, choices: Collection[str]) -> str:
    """The question to put in an error, or '' if no choice is like the word in any letter case."""
    spellings = {choice.casefold(): choice for choice in choices}
    return f"Did you mean {spellings[meant]!r}?" if (meant := closest(word, spellings)) else ""


def _is_total(cells: list[str]) -> bool:
    return (cells[0] or next(filter(None, cells), "")).casefold().rstrip(":") in _TOTALS


def _lines(path: StrPath, long_line_remedy: str) -> Iterator[tuple[int, str]]:
    if is_text(path):
        return numbered_lines(path, long_line_remedy)
    return workbook_lines(path) if is_zipfile(path) else bigbed_lines(path)


def _trimmed(cells: list[str]) -> list[str]:
    cells = list(map(str.strip, cells))
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _delimiter(lines: list[str]) -> str:
    """Tabs if most lines have them; else the mark that splits more lines alike, or sooner."""
    merits = {}
    lines = [_GROUPED_REGION.sub(":", line) for line in lines]
    for delimiter in "\t;,":
        rows = [cells for line in lines if len(cells := _split(line, delimiter)) > 1]
        if rows and 2 * len(rows) >= len(lines):
            alike = max(Counter(map(len, rows)).values())
            merits[delimiter] = (delimiter == "\t", alike, -len(rows[-1][0]))
    return max(merits, key=merits.__getitem__, default=" ")


def _split(text: str, delimiter: str, more: Iterable[str] = ()) -> list[str]:
    """A quoted cell may go on in `more` lines, but must not swallow the cells of other rows."""
    if delimiter == " ":
        text = " ".join(text.split())
    if '"' not in text:
        return text.split(delimiter)
    rows = csv.reader(chain([text], more), delimiter=delimiter, skipinitialspace=True)
    cells = next(rows)
    if rows.line_num > 1 and max(cell.count(delimiter) for cell in cells) >= len(cells) - 1:
        raise csv.Error
    return cells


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
