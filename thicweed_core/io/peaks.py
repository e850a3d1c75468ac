"""Peak files and blacklists, in any of the formats that `peak_layout` knows."""

import logging
import math
from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_SEQUENCES
from thicweed_core.io.numbers import real_numbers, whole_number
from thicweed_core.io.peak_layout import (
    Layout,
    is_header,
    layout_of_header,
    layout_of_row,
    layout_of_rows,
)
from thicweed_core.io.table import MAX_TITLE_LINES, Row, data_rows, read_rows

log = logging.getLogger(__name__)

COORDINATES = ("auto", "0-based", "1-based")

_FORMATS = (
    "Give narrowPeak, broadPeak, BED, bigBed, MACS or HOMER output, or a table with the "
    "headings chrom, start and end."
)
_SAMPLED_ROWS = 200
_NO_VALUE = {"", ".", "-", "na", "n/a", "#n/a", "nan", "null", "none"}


class Peak(NamedTuple):
    """`summit` is 0-based. `strength` is NaN if the file gives none."""

    line: int
    chrom: str
    summit: int
    name: str
    strength: float


def read_peaks(path: StrPath, coordinates: str = "auto") -> list[Peak]:
    """Read every row. Where no summit is given, the middle of the interval stands for it.

    `coordinates` says how a file counts if neither its format nor its header does.
    """
    layout, rows = _open(path, coordinates, "peaks")
    places, strengths = [], []
    midpoints = respelt = 0
    for row in rows:
        chrom, start, end = _interval(row, layout, path)
        summit = _summit(row, layout, start, end, path)
        if summit is None:
            summit, midpoints = (start + end) // 2, midpoints + (end - start > 1)
        respelt += not (_cell(row, layout.start) + _cell(row, layout.end)).isdecimal()
        name = _cell(row, layout.name)
        places.append((row.line, chrom, summit, "" if name == "." else name))
        strengths.append(_cell(row, layout.strength))
    if midpoints:
        log.warning(f"{path}: {midpoints:,} rows give no summit, so their midpoint is used.")
    if respelt:
        log.warning(
            f"{path}: {respelt:,} rows have coordinates that are not plain integers, such as "
            "1.86e+08. Check that no digits were rounded away."
        )
    peaks = [
        Peak(*place, value) for place, value in zip(places, real_numbers(strengths), strict=True)
    ]
    _warn_of_strengths(peaks, strengths, path)
    return peaks


def read_blacklist(path: StrPath) -> dict[str, list[tuple[int, int]]]:
    """Each chromosome's regions, 0-based and half-open."""
    layout, rows = _open(path, "0-based", "regions")
    regions: dict[str, list[tuple[int, int]]] = {}
    for row in rows:
        chrom, start, end = _interval(row, layout, path)
        regions.setdefault(chrom, []).append((start, end))
    return regions


def _open(path: StrPath, coordinates: str, content: str) -> tuple[Layout, Iterator[Row]]:
    """Pass over titles to the header or first peak. A faulty peak is never taken for a title."""
    rows = read_rows(path, is_header)
    top = list(islice(rows, _SAMPLED_ROWS))
    header = None
    for place, row in enumerate(top):
        if is_header(row.cells):
            header = row
        elif header or layout_of_row(row.cells):
            break
        elif place > MAX_TITLE_LINES:
            fasta = any(title.cells[0].startswith(">") for title in top[:place])
            problem = (
                "is FASTA, which `thicweed cluster` reads as it is" if fasta else "is not a peak"
            )
            raise InputError(f"{problem}. {_FORMATS}", path, top[0].line)
    else:
        raise InputError(f"holds no {content}. {_FORMATS}", path)
    for title in top[:place]:
        if title is not header:
            log.warning("%s, line %d: skipped as a title or header.", path, title.line)
    layout = layout_of_header(header, top[place:], path) if header else layout_of_rows(top[place:])
    assert layout is not None
    layout = layout._replace(first_base=_first_base(layout, coordinates, path))
    return layout, _limited(data_rows(chain(top[place:], rows), header, path), path)


def _limited(rows: Iterator[Row], path: StrPath) -> Iterator[Row]:
    count = 0
    for count, row in enumerate(rows, 1):
        if count > MAX_SEQUENCES:
            raise InputError(f"has over {MAX_SEQUENCES:,} rows. Give peaks, not reads.", path)
        yield row
    if not count:
        raise InputError(f"holds only totals. {_FORMATS}", path)


def _first_base(layout: Layout, coordinates: str, path: StrPath) -> int:
    if layout.first_base is not None:
        if layout.first_base or coordinates == "1-based":
            log.info(f"{path}: read as {layout.first_base}-based, as its columns show it to be.")
        return layout.first_base
    if coordinates != "auto":
        return int(coordinates == "1-based")
    doubt = "does not say whether it counts bases from 0 or from 1"
    if layout.end is None:
        raise InputError(f"{doubt}. Set coordinates to 0-based or 1-based.", path)
    if not layout.like_bed:
        log.warning(
            f"{path}: {doubt}, and is read like BED, from 0. Set coordinates to 1-based if that "
            "is wrong, or to 0-based to confirm it."
        )
    return 0


def _cell(row: Row, column: int | None) -> str:
    return row.cells[column] if column is not None and column < len(row.cells) else ""


def _interval(row: Row, layout: Layout, path: StrPath) -> tuple[str, int, int]:
    chrom, first = _cell(row, layout.chrom), _cell(row, layout.start)
    last = first if layout.end is None else _cell(row, layout.end)
    if not (chrom and first and last):
        message = "lacks a chromosome, start or end. Mend or remove the row."
        raise InputError(message, path, row.line)
    start, end, base = whole_number(first), whole_number(last), layout.first_base or 0
    if start is None or end is None:
        which, cell = ("start", first) if start is None else ("end", last)
        message = f"the {which} {cell[:40]!r} is not a plain whole number. Mend or remove the row."
        raise InputError(message, path, row.line)
    if not base <= start <= end:
        message = f"runs from {start} to {end}. The start must be from {base} to the end."
        raise InputError(message, path, row.line)
    return chrom, start - base, start - base + 1 if layout.end is None else end


def _summit(row: Row, layout: Layout, start: int, end: int, path: StrPath) -> int | None:
    column = layout.offset if layout.position is None else layout.position
    if column is None:
        return None
    if len(row.cells) < column:  # an empty last cell is a summit left out, but more is a loss
        message = f"has {len(row.cells)} columns, not {column + 1}. Is the file cut short?"
        raise InputError(message, path, row.line)
    cell = _cell(row, column)
    value = whole_number(cell)
    if value == -1 or (value is None and cell.casefold() in _NO_VALUE):
        return None
    shift = start - layout.first_offset if layout.position is None else -(layout.first_base or 0)
    # Real files have summits one base past the end.
    if value is None or not start <= value + shift <= end:
        meaning = "offset from the start" if layout.position is None else "position"
        message = (
            f"the summit {cell[:40]!r} is not inside this peak of {end - start:,} bases. "
            f"Column {column + 1} must hold its {meaning}, or -1."
        )
        raise InputError(message, path, row.line)
    return value + shift


def _warn_of_strengths(peaks: list[Peak], cells: list[str], path: StrPath) -> None:
    unread = [
        (peak.line, cell)
        for peak, cell in zip(peaks, cells, strict=True)
        if math.isnan(peak.strength) and cell.casefold() not in _NO_VALUE
    ]
    if unread:
        line, cell = unread[0]
        log.warning(
            f"{path}, line {line}: the strength {cell[:40]!r} is no number. "
            f"{len(unread):,} such rows are kept, with a strength of NA."
        )
