"""Peak files: narrowPeak, broadPeak and BED."""

import logging
import math
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

from thicweed_core.errors import InputError, StrPath
from thicweed_core.io.table import (
    MAX_TITLE_LINES,
    Row,
    column_name,
    read_rows,
    real_number,
    whole_number,
)
from thicweed_core.limits import MAX_SEQUENCES

log = logging.getLogger(__name__)

_FORMATS = "Give narrowPeak, broadPeak or BED, which start with chromosome, start and end."
_STRANDS = {"+", "-", ".", "*"}


class Peak(NamedTuple):
    """`summit` is 0-based. `strength` is signalValue, or else BED's score, or else NaN."""

    line: int
    chrom: str
    summit: int
    name: str
    strength: float


class _Layout(NamedTuple):
    """The columns, from 0, that hold what only some formats have."""

    strength: int
    offset: int | None = None


def read_peaks(path: StrPath) -> list[Peak]:
    """Read every row. Where no summit is given, the middle of the interval stands for it."""
    rows = read_rows(path)
    first = _first_peak(rows, path)
    layout = _layout(first.cells)
    peaks: list[Peak] = []
    midpoints = respelt = 0
    for row in chain([first], rows):
        line, cells = row
        start, end = _interval(row, path)
        offset = _offset(row, layout, end - start, path)
        midpoints += offset is None and end - start > 1
        respelt += not (cells[1].isdecimal() and cells[2].isdecimal())
        summit = (start + end) // 2 if offset is None else start + offset
        name = cells[3] if len(cells) > 3 and cells[3] != "." else ""
        strength = real_number(cells[layout.strength]) if len(cells) > layout.strength else math.nan
        peaks.append(Peak(line, cells[0], summit, name, strength))
        if len(peaks) > MAX_SEQUENCES:
            raise InputError(f"has over {MAX_SEQUENCES:,} rows. Give peaks, not reads.", path)
    if midpoints:
        log.warning(f"{path}: {midpoints:,} rows give no summit, so their midpoint is used.")
    if respelt:
        log.warning(
            f"{path}: {respelt:,} rows have coordinates that are not plain integers, such as "
            "1.86e+08. Check that no digits were rounded away."
        )
    return peaks


def read_blacklist(path: StrPath) -> dict[str, list[tuple[int, int]]]:
    """Each chromosome's regions, 0-based and half-open."""
    rows = read_rows(path)
    regions: dict[str, list[tuple[int, int]]] = {}
    for row in chain([_first_peak(rows, path)], rows):
        regions.setdefault(row.cells[0], []).append(_interval(row, path))
    return regions


def _first_peak(rows: Iterator[Row], path: StrPath) -> Row:
    """Pass over titles and a header. A row with a number for its start or end is never one."""
    skipped: list[Row] = []
    for row in rows:
        if " " not in row.cells[0] and any(whole_number(c) is not None for c in row.cells[1:3]):
            break
        skipped.append(row)
        if len(skipped) > MAX_TITLE_LINES + 1:
            raise InputError(f"is not a peak. {_FORMATS}", path, skipped[0].line)
    else:
        raise InputError(f"holds no peaks. {_FORMATS}", path)
    for header in skipped:
        _check_header(header, path)
        log.warning("%s, line %d: skipped as a title or header.", path, header.line)
    return row


def _check_header(row: Row, path: StrPath) -> None:
    """A summit column that narrowPeak lacks would be passed over, and may count from 1."""
    for column, name in enumerate(map(column_name, row.cells)):
        if name in ("summit", "abs_summit") and column not in (1, 9):
            message = f"has {name!r} in column {column + 1}, so it is not a BED file. {_FORMATS}"
            raise InputError(message, path, row.line)


def _layout(cells: list[str]) -> _Layout:
    if len(cells) < 9 or cells[5] not in _STRANDS:
        return _Layout(strength=4)
    # BED9 and BED12 have coordinates where ENCODE's formats have signalValue and pValue.
    start, end, thick_start, thick_end = (whole_number(cells[i]) for i in (1, 2, 6, 7))
    if len(cells) != 10 and thick_start is not None and thick_end is not None:
        inside = (start or 0) <= thick_start <= thick_end <= (end or 0)
        if inside or thick_start == thick_end == 0:
            return _Layout(strength=4)
    return _Layout(strength=6, offset=9 if len(cells) > 9 else None)


def _interval(row: Row, path: StrPath) -> tuple[int, int]:
    line, cells = row
    if len(cells) < 3 or not cells[0]:
        raise InputError(f"lacks a chromosome, start or end. {_FORMATS}", path, line)
    start, end = whole_number(cells[1]), whole_number(cells[2])
    if start is None or end is None:
        which, cell = ("start", cells[1]) if start is None else ("end", cells[2])
        message = f"the {which} {cell[:40]!r} is not a plain whole number. {_FORMATS}"
        raise InputError(message, path, line)
    if not 0 <= start <= end:
        message = f"runs from {start} to {end}. The start must be from 0 to the end."
        raise InputError(message, path, line)
    return start, end


def _offset(row: Row, layout: _Layout, width: int, path: StrPath) -> int | None:
    if layout.offset is None:
        return None
    if len(row.cells) <= layout.offset:
        message = f"has {len(row.cells)} columns, where narrowPeak has 10. Is the file cut short?"
        raise InputError(message, path, row.line)
    cell = row.cells[layout.offset]
    offset = -1 if cell in (".", "NA") else whole_number(cell)
    if offset is None or not -1 <= offset <= width:
        message = (
            f"the summit {cell[:40]!r} is not inside this peak of {width:,} bases. Column 10 "
            "must hold its offset from the start, or -1."
        )
        raise InputError(message, path, row.line)
    return None if offset == -1 else offset
