"""Peak files and blacklists, in any of the formats that `peaks.table` knows."""

import logging
import math
import re
from itertools import filterfalse
from typing import NamedTuple

from thicweed_core.base.errors import InputError, StrPath, parsed
from thicweed_core.io.numbers import real_numbers, whole_number
from thicweed_core.io.peaks.columns import Summit
from thicweed_core.io.peaks.layout import Place, cell
from thicweed_core.io.peaks.table import Named, PeakTable, open_peak_table
from thicweed_core.io.table import Row

log = logging.getLogger(__name__)

COORDINATES = ("auto", "0-based", "1-based")

_NO_VALUE = {"", ".", "-", "na", "n/a", "#n/a", "nan", "null", "none"}
_MINUS = {"-", "\N{MINUS SIGN}", "\N{EN DASH}", "-1"}
_EXPONENT = re.compile(r"\+?\d[.,]?(\d*)([eE])\+?(\d+)")
_KINDS = {
    "position": "a position",
    "offset": "an offset from the start",
    "span": "the middle between it and the next",
    "region": "the middle of its region",
}


class Peak(NamedTuple):
    """`summit` is 0-based. `strength` is NaN if the file gives none."""

    line: int
    chrom: str
    summit: int
    name: str
    strength: float
    reverse: bool = False  # whether it lies on the minus strand
    start: int = 0  # with `end`, the interval that was called
    end: int = 0


def read_peak_file(
    path: StrPath, coordinates: str = "auto", named: Named | None = None
) -> list[Peak]:
    """Read every row. Where no summit is given, the middle of the interval stands for it.

    `coordinates` says how a file counts if neither its format nor its header does. `named` has
    columns to take in place of those that would be found.
    """
    table = open_peak_table(path, named or Named(), "peaks")
    columns, base = table.columns, _first_base(table, coordinates, path)
    candidates: list[list[str]] = [[] for _ in columns.strengths]

    def fields_of(row: Row) -> tuple:
        line, cells = row
        chrom, start, end = _interval(cells, table.place, base)
        summit = columns.summit and _summit(cells, columns.summit, start, end, base)
        for column, texts in zip(columns.strengths, candidates, strict=True):
            texts.append(cell(cells, column))
        name = cell(cells, columns.name)
        return line, chrom, summit, name * (name != "."), _is_reverse(cells, table), start, end

    lines, chroms, given, names, *spans = zip(*parsed(fields_of, table.rows, path), strict=True)
    summits = _summits_or_midpoints(table, given, spans[1], spans[2], path)
    strengths = _strengths(table, candidates, lines, path)
    return list(map(Peak, lines, chroms, summits, names, strengths, *spans))


def read_regions(path: StrPath) -> list[tuple[str, int, int, str]]:
    """Chromosome, start from 0, end, and strand, which is `.` where none is given."""
    table = open_peak_table(path, Named(summit="none"), "regions")
    base = _first_base(table, "0-based", path)

    def region_of(row: Row) -> tuple[str, int, int, str]:
        other = "+" if cell(row.cells, table.columns.strand) in ("+", "1") else "."
        strand = "-" if _is_reverse(row.cells, table) else other
        return *_interval(row.cells, table.place, base), strand

    return list(parsed(region_of, table.rows, path))


def _first_base(table: PeakTable, coordinates: str, path: StrPath) -> int:
    stated = table.columns.first_base if table.place.first_base is None else table.place.first_base
    if stated is not None:
        if stated or coordinates == "1-based":
            log.info(f"{path}: read as {stated}-based, as its columns show it to be.")
        return stated
    if coordinates != "auto":
        return int(coordinates == "1-based")
    doubt = "does not say whether it counts bases from 0 or from 1"
    if table.place.end is None:
        raise InputError(f"{doubt}. Set coordinates to 0-based or 1-based.", path)
    if not table.columns.like_bed:
        log.warning(
            f"{path}: {doubt}, and is read like BED, from 0. Set coordinates to 1-based if that "
            "is wrong, or to 0-based to confirm it."
        )
    return 0


def _interval(cells: list[str], place: Place, base: int) -> tuple[str, int, int]:
    """Chromosome, start from 0 and end."""
    chrom, first, last = place.cells(cells)
    if not (chrom and first and last):
        raise InputError("lacks a chromosome, start or end. Mend or remove the row.")
    start, end = whole_number(first), whole_number(last)
    if start is None or end is None:
        which = f"start {first[:40]!r}" if start is None else f"end {last[:40]!r}"
        raise InputError(f"the {which} is not a plain whole number. Mend or remove the row.")
    for found in filter(None, map(_EXPONENT.fullmatch, filterfalse(str.isdecimal, (first, last)))):
        # R writes 1e+05 for a number that is exactly so, but with a small e and few digits.
        is_exact = found[2] == "e" and len(found[1]) < 3 and (first != last or place.end is None)
        if len(found[1]) < int(found[3]) and not is_exact:
            remedy = "Export the original again, with the column formatted as whole numbers."
            raise InputError(f"{found[0]} is rounded, as by a spreadsheet. {remedy}")
    if not base <= start <= end:
        raise InputError(f"runs from {start} to {end}. The start must be from {base} to the end.")
    return chrom, start - base, start - base + 1 if place.end is None else end


def _summit(cells: list[str], summit: Summit, start: int, end: int, base: int) -> int | None:
    value = summit.of(cells, start, base)
    if value is not None and start <= value <= end:  # real files have summits one past the end
        return value
    column, text = summit.column, cell(cells, summit.column)
    if len(cells) < column:  # an empty last cell is a summit left out, but more is a loss
        raise InputError(f"has {len(cells)} columns, not {column + 1}. Is the file cut short?")
    if not summit.stated or whole_number(text) == -1 or text.casefold() in _NO_VALUE:
        return None
    meaning = "offset from the start" if summit.kind == "offset" else "position"
    remedy = f"Column {column + 1} must hold its {meaning}, or -1; or set summit_column."
    if summit.kind == "offset" and value is not None and value > end:
        remedy = (
            f"The peaks look clipped, as by bedtools intersect, which spoils column {column + 1}. "
            "Give whole peaks, or set summit_column=none for midpoints."
        )
    message = f"the summit {text[:40]!r} is not inside this peak of {end - start:,} bases."
    raise InputError(f"{message} {remedy}")


def _is_reverse(cells: list[str], table: PeakTable) -> bool:
    if table.columns.strand is None and table.place.in_one_cell:
        return bool((region := table.place.region(cells)) and region.reverse)
    return cell(cells, table.columns.strand) in _MINUS


def _warn_of_doubt(
    table: PeakTable, role: str, column: int | None, taken: int | None, path: StrPath
) -> None:
    if column is None:
        return
    verdict = f"may be the {role}, but is not taken for it"
    if column == taken:
        verdict = f"is taken for the {role}, but may be something else"
    remedy = f"To settle this, set {role}_column to {column + 1}, to another or to none."
    log.warning(f"{path}: {table.describe(column)} {verdict}. {remedy}")


def _summits_or_midpoints(
    table: PeakTable, summits: tuple, starts: tuple, ends: tuple, path: StrPath
) -> list[int]:
    source, doubt = table.columns.summit, table.columns.doubtful_summit
    _warn_of_doubt(table, "summit", doubt, source.column if source else None, path)
    wide = [end - start > 1 for start, end in zip(starts, ends, strict=True)]
    if source and summits == starts and any(wide):
        log.warning(
            f"{path}: {table.describe(source.column)} puts every summit at its peak's start, "
            "so it is taken for a placeholder."
        )
        summits = (None,) * len(summits)
    elif source and summits.count(None) < len(summits):
        log.info(
            f"{path}: the summit is {table.describe(source.column)}, as {_KINDS[source.kind]}."
        )
    if midpoints := sum(w and summit is None for w, summit in zip(wide, summits, strict=True)):
        hint = "" if source else " If a column holds it, name that as summit_column."
        log.warning(f"{path}: {midpoints:,} rows give no summit, so their midpoint is used.{hint}")
    return [
        (start + end) // 2 if summit is None else summit
        for summit, start, end in zip(summits, starts, ends, strict=True)
    ]


def _strengths(
    table: PeakTable, candidates: list[list[str]], lines: tuple, path: StrPath
) -> list[float]:
    """Of the columns that may hold them, the first that varies, or else is no placeholder."""
    best, taken, texts, values = -1, None, [""] * len(lines), [math.nan] * len(lines)
    for column, cells in zip(table.columns.strengths, candidates, strict=True):
        numbers = real_numbers(cells)
        distinct = {number for number in numbers if not math.isnan(number)}
        if (merit := 3 if len(distinct) > 1 else 2 if distinct - {0, -1} else len(distinct)) > best:
            best, taken, texts, values = merit, column, cells, numbers
        if merit == 3:
            break
    _warn_of_doubt(table, "strength", table.columns.doubtful_strength, taken, path)
    if taken is not None and best:
        log.info(f"{path}: the strength is {table.describe(taken)}.")
    else:
        remedy = "If a column holds it, name that as strength_column."
        log.info(f"{path}: no strength was found. {remedy}")
    missing = (row for row, value in enumerate(values) if math.isnan(value))
    if unread := [row for row in missing if texts[row].casefold() not in _NO_VALUE]:
        log.warning(
            f"{path}, line {lines[unread[0]]}: the strength {texts[unread[0]][:40]!r} is no "
            f"number. {len(unread):,} such rows are kept, with a strength of NA."
        )
    return values
