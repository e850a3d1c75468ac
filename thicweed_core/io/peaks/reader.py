"""Peak files and blacklists, in any of the formats that `peaks.table` knows."""

import logging
import math
import re
from itertools import islice
from typing import NamedTuple

from thicweed_core.base.errors import Faults, InputError, StrPath
from thicweed_core.base.regions import split_position, split_region
from thicweed_core.io.numbers import real_numbers, whole_number
from thicweed_core.io.peaks.columns import Summit
from thicweed_core.io.peaks.layout import Place, cell
from thicweed_core.io.peaks.table import Named, PeakTable, open_peak_table
from thicweed_core.io.table import Row

log = logging.getLogger(__name__)

COORDINATES = ("auto", "0-based", "1-based")

_BATCH = 2000  # rows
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


class _Spans(NamedTuple):
    chroms: list[str]
    starts: list[int]
    ends: list[int]
    summits: list[int | None]


def read_peak_file(
    path: StrPath, coordinates: str = "auto", named: Named | None = None
) -> list[Peak]:
    """Read every row. Where no summit is given, the middle of the interval stands for it.

    `coordinates` says how a file counts if neither its format nor its header does. `named` has
    columns to take in place of those that would be found.
    """
    table = open_peak_table(path, named or Named(), "peaks")
    columns, base = table.columns, _first_base(table, coordinates, path)
    found, lines, names, reverse = _Spans([], [], [], []), [], [], []
    candidates: list[list[str]] = [[] for _ in columns.strengths]
    with Faults() as faults:
        while rows := list(islice(table.rows, _BATCH)):
            spans = _spans(rows, table, base, path, faults)
            for whole, part in zip(found, spans, strict=True):
                whole.extend(part)  # type: ignore[attr-defined]
            lines += [row.line for row in rows]
            names += ["" if name == "." else name for name in _column(rows, columns.name)]
            reverse += _reverse(rows, table)
            for column, texts in zip(columns.strengths, candidates, strict=True):
                texts += _column(rows, column)
    summits = _summits_or_midpoints(table, found, path)
    strengths = _strengths(table, candidates, lines, path)
    fields = (lines, found.chroms, summits, names, strengths, reverse, found.starts, found.ends)
    return list(map(Peak, *fields))


def read_blacklist(path: StrPath) -> dict[str, list[tuple[int, int]]]:
    """Each chromosome's regions, 0-based and half-open."""
    table = open_peak_table(path, Named(summit="none"), "regions")
    base = _first_base(table, "0-based", path)
    regions: dict[str, list[tuple[int, int]]] = {}
    with Faults() as faults:
        for row in table.rows:
            try:
                chrom, start, end = _interval(row, table.place, base, path)
                regions.setdefault(chrom, []).append((start, end))
            except InputError as error:
                faults.add(error)
    return regions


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


def _column(rows: list[Row], column: int | None) -> list[str]:
    if column is None:
        return [""] * len(rows)
    return [cells[column] if column < len(cells) else "" for _, cells in rows]


def _spans(
    rows: list[Row], table: PeakTable, base: int, path: StrPath, faults: Faults
) -> _Spans:
    spans, source = _Spans([], [], [], []), table.columns.summit
    for row in rows:
        try:
            chrom, start, end = _interval(row, table.place, base, path)
            spans.summits.append(_summit(row, source, start, end, base, path) if source else None)
        except InputError as error:
            faults.add(error)
            continue
        spans.chroms.append(chrom)
        spans.starts.append(start)
        spans.ends.append(end)
    return spans


def _interval(row: Row, place: Place, base: int, path: StrPath) -> tuple[str, int, int]:
    """Chromosome, start from 0 and end."""
    chrom, first, last = place.cells(row.cells)
    if not (chrom and first and last):
        message = "lacks a chromosome, start or end. Mend or remove the row."
        raise InputError(message, path, row.line)
    start, end = whole_number(first), whole_number(last)
    if start is None or end is None:
        which, text = ("start", first) if start is None else ("end", last)
        message = f"the {which} {text[:40]!r} is not a plain whole number. Mend or remove the row."
        raise InputError(message, path, row.line)
    for found in filter(None, map(_EXPONENT.fullmatch, (first, last))):
        # R writes 1e+05 for a number that is exactly so, but with a small e and few digits.
        is_exact = found[2] == "e" and len(found[1]) < 3 and (first != last or place.end is None)
        if len(found[1]) < int(found[3]) and not is_exact:
            remedy = "Export the original again, with the column formatted as whole numbers."
            raise InputError(
                f"{found[0]} is rounded, as by a spreadsheet. {remedy}", path, row.line
            )
    if not base <= start <= end:
        message = f"runs from {start} to {end}. The start must be from {base} to the end."
        raise InputError(message, path, row.line)
    end = start - base + 1 if place.end is None else end
    return chrom, start - base, end


def _summit(row: Row, summit: Summit, start: int, end: int, base: int, path: StrPath) -> int | None:
    value = summit.of(row.cells, start, base)
    if value is not None and start <= value <= end:  # real files have summits one past the end
        return value
    column, text = summit.column, cell(row.cells, summit.column)
    if len(row.cells) < column:  # an empty last cell is a summit left out, but more is a loss
        message = f"has {len(row.cells)} columns, not {column + 1}. Is the file cut short?"
        raise InputError(message, path, row.line)
    if not summit.stated or whole_number(text) == -1 or text.casefold() in _NO_VALUE:
        return None
    meaning = "offset from the start" if summit.kind == "offset" else "position"
    remedy = f"Column {column + 1} must hold its {meaning}, or -1; or set summit_column."
    if summit.kind == "offset" and value is not None and value > end:
        remedy = (
            f"The peaks look clipped, as by bedtools intersect, which spoils column {column + 1}. "
            "Give whole peaks, or set summit_column=none for midpoints."
        )
    message = f"the summit {text[:40]!r} is not inside this peak of {end - start:,} bases. {remedy}"
    raise InputError(message, path, row.line)


def _reverse(rows: list[Row], table: PeakTable) -> list[bool]:
    if table.columns.strand is None and table.place.in_one_cell:
        split = split_position if table.place.end is None else split_region
        regions = map(split, _column(rows, table.place.chrom))
        return [bool(region and region.reverse) for region in regions]
    return [text in _MINUS for text in _column(rows, table.columns.strand)]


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


def _summits_or_midpoints(table: PeakTable, spans: _Spans, path: StrPath) -> list[int]:
    source, (_, starts, ends, summits) = table.columns.summit, spans
    doubt = table.columns.doubtful_summit
    _warn_of_doubt(table, "summit", doubt, source.column if source else None, path)
    wide = [end - start > 1 for start, end in zip(starts, ends, strict=True)]
    if source and summits == starts and any(wide):
        log.warning(
            f"{path}: {table.describe(source.column)} puts every summit at its peak's start, "
            "so it is taken for a placeholder."
        )
        summits = [None] * len(summits)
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
    table: PeakTable, candidates: list[list[str]], lines: list[int], path: StrPath
) -> list[float]:
    """Of the columns that may hold them, the first that varies, or else is no placeholder."""
    best: tuple[int, int, list[str], list[float]] | None = None
    for column, texts in zip(table.columns.strengths, candidates, strict=True):
        values = real_numbers(texts)
        distinct = {value for value in values if not math.isnan(value)}
        merit = 3 if len(distinct) > 1 else 2 if distinct - {0, -1} else len(distinct)
        if best is None or merit > best[0]:
            best = merit, column, texts, values
        if merit == 3:
            break
    doubt = table.columns.doubtful_strength
    _warn_of_doubt(table, "strength", doubt, best[1] if best else None, path)
    if best is None or not best[0]:
        log.info(
            f"{path}: no strength was found. If a column holds it, name that as strength_column."
        )
    else:
        log.info(f"{path}: the strength is {table.describe(best[1])}.")
    if best is None:
        return [math.nan] * len(lines)
    _warn_of_unread(*best[2:], lines, path)
    return best[3]


def _warn_of_unread(texts: list[str], values: list[float], lines: list[int], path: StrPath) -> None:
    unread = [
        (line, text)
        for line, text, value in zip(lines, texts, values, strict=True)
        if math.isnan(value) and text.casefold() not in _NO_VALUE
    ]
    if unread:
        line, text = unread[0]
        log.warning(
            f"{path}, line {line}: the strength {text[:40]!r} is no number. "
            f"{len(unread):,} such rows are kept, with a strength of NA."
        )
