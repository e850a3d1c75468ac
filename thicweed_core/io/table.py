"""The one reader of users' tables, as text, xlsx or bigBed: peak files, gene files and sheets."""

import csv
import logging
import re
from collections import Counter, deque
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from itertools import chain, islice
from typing import NamedTuple

from thicweed_core.base.errors import Faults, InputError, StrPath
from thicweed_core.base.limits import MAX_TITLE_LINES as MAX_TITLE_LINES
from thicweed_core.io.bigbed import BIGBED, BIGWIG, bigbed_lines
from thicweed_core.io.text import lines_of, open_bytes
from thicweed_core.io.workbook import OLD_WORKBOOK, WORKBOOK, workbook_lines

log = logging.getLogger(__name__)

_SNIFFED_LINES = 50
_NOT_DATA = re.compile(
    r"""[\s,;"]*(?:$|\#|```|sep=.\s*$|track\s+\w+=|browser\s+(?:position|hide|dense|pack|squish|full))"""
)
_MOST_LINES_IN_A_CELL = 100
_GROUPED_REGION = re.compile(r":\d{1,3}(?:,\d{3})*[-\u2013]\d{1,3}(?:,\d{3})+(?!\S)")
_TOTALS = {"total", "totals", "grand total", "subtotal", "sum", "mean", "average", "count"}
_NOT_TABLES = {
    OLD_WORKBOOK: "is an old or encrypted Excel workbook. Save it as .xlsx or as CSV.",
    BIGWIG: "is a bigWig file, which holds signal. Give it as a track.",
    BIGBED[::-1]: "is a big-endian bigBed file. Convert it with UCSC's bigBedToBed.",
}


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_rows(path: StrPath, is_header: Callable[[list[str]], bool] | None = None) -> Iterator[Row]:
    """Yield rows split at tabs, semicolons, commas or spaces, whichever the file uses.

    Cells are trimmed, and empty ones at the end removed. Empty rows, `#` comments and the genome
    browser's `track` and `browser` lines are left out, but for a comment near the top that
    `is_header` accepts. Titles and headers are the caller's.
    """
    lines = _with_whole_cells(_lines(path))
    head, comments = [], []
    for number, text in lines:
        if not _NOT_DATA.match(text):
            head.append((number, text))
        elif "#" in text[:2] and len(head) <= MAX_TITLE_LINES:
            comments.append((number, text))
        if len(head) == _SNIFFED_LINES:
            break
    delimiter = _delimiter([text for _, text in head])
    if is_header:
        headers = [(n, text.replace("#", "", 1)) for n, text in comments]
        head = sorted(head + [h for h in headers if is_header(_cells(h[1], delimiter))])
    for number, text in chain(head, (line for line in lines if not _NOT_DATA.match(line[1]))):
        if cells := _cells(text, delimiter):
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
) -> list[tuple[int, dict[str, str]]]:
    """Read a table with a header as (line, record) pairs. An optional cell left out is ''.

    `rows` are those of `read_rows`, if the caller has them already.
    """
    rows, known = list(read_rows(path) if rows is None else rows), [*required, *optional]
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
    with Faults() as faults:
        for line, cells in rows[top + 1 :]:
            given = dict(zip(names, cells, strict=False))
            if _is_total(cells) and not all(map(given.get, required)):
                log.warning("%s, line %d: skipped as a row of totals.", path, line)
                continue
            if len(cells) > len(names):
                message = (
                    f"has {len(cells)} cells under {len(names)} headings. Separate them by tabs."
                )
                faults.add(InputError(message, path, line))
            elif empty := [name for name in required if not given.get(name)]:
                faults.add(InputError(f"has nothing under {empty[0]!r}. Fill it in.", path, line))
            records.append((line, {name: given.get(name, "") for name in known}))
    return records


def column_name(heading: str) -> str:
    """A heading in lower case, with `_` for each run of spaces and punctuation."""
    return re.sub(r"[\W_]+", "_", heading.casefold()).strip("_")


def closest(word: str, choices: Collection[str]) -> str | None:
    """The choice that `word` is probably a misspelling of."""
    return next(iter(get_close_matches(word.casefold(), list(choices), n=1)), None)


def _is_total(cells: list[str]) -> bool:
    return (cells[0] or next(filter(None, cells), "")).casefold().rstrip(":") in _TOTALS


def _lines(path: StrPath) -> Iterator[tuple[int, str]]:
    with open_bytes(path) as stream:  # only once, for it may be a pipe
        magic = stream.peek(4)[:4]
        if magic in _NOT_TABLES:
            raise InputError(_NOT_TABLES[magic], path)
        if magic == WORKBOOK:
            yield from workbook_lines(stream.read(), path)
        else:
            yield from bigbed_lines(path) if magic == BIGBED else lines_of(stream, path)


def _with_whole_cells(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Join the lines that a quoted cell spans, with a space for each break."""
    ahead: deque[tuple[int, str]] = deque()
    while line := ahead.popleft() if ahead else next(lines, None):
        number, text = line
        if '"' in text and text.count('"') % 2 and not text.startswith("#"):
            ahead.extend(islice(lines, _MOST_LINES_IN_A_CELL - len(ahead)))
            closing = next((i for i, (_, t) in enumerate(ahead, 1) if t.count('"') % 2), 0)
            parts = [text, *(part for _, part in islice(ahead, closing))]
            if closing and _is_one_row(parts):
                text = " ".join(parts)
                for _ in range(closing):
                    ahead.popleft()
        yield number, text


def _is_one_row(lines: list[str]) -> bool:
    """Whether a cell spans the lines. Stray marks in two whole rows must not swallow either."""
    for delimiter in "\t;,":
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True))
        except csv.Error:
            continue
        if len(rows) == 1 and (marks := len(rows[0]) - 1):
            return not lines[0].count(delimiter) == lines[-1].count(delimiter) == marks
    return False


def _cells(text: str, delimiter: str) -> list[str]:
    cells = _split(text, delimiter)
    if not text.isascii() or " " in text or delimiter != "\t":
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
