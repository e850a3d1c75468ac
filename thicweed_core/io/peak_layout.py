"""Which column of a peak file holds what, told from its header or from the shape of its rows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import Row, column_name

# Headings in lower case without punctuation, the most telling first.
_CHROM = ("chrom", "chr", "chromosome", "seqnames", "seqname", "seqid", "contig", "chromosomename")
_START = ("chromstart", "start", "peakstart", "chrstart", "startposition", "startpos", "begin")
_END = ("chromend", "end", "peakend", "chrend", "endposition", "endpos", "stop")
_POSITION = ("abssummit", "summitposition", "summitpos", "absolutesummit")
_OFFSET = ("summitoffset", "relsummit", "relativesummit", "pointsource", "offset")
_EITHER = ("summit", "peaksummit", "summits")
_POINT = (*_POSITION, *_EITHER, "position", "pos")
_NAME = ("name", "peakname", "peakid", "id", "peak")
_STRENGTH = (
    *("signalvalue", "signal", "foldenrichment", "normalizedtagcount", "peakscore", "strength"),
    *("enrichment", "foldchange", "score", "height", "pileup"),
)
_HOMER = ["peakid", "chr", "start", "end", "strand"]
_FROM_ONE = {"abssummit", "normalizedtagcount", "totalsubpeaks"}  # of MACS and HOMER alone
_UNTELLING = re.compile(r"(?:v|x|col|column|field)?\d*|blockcount")
_STRANDS = {"+", "-", ".", "*", "", "NA"}


class Layout(NamedTuple):
    """Columns count from 0. With neither `position` nor `offset`, the midpoint is the summit."""

    chrom: int = 0
    start: int = 1
    end: int | None = 2  # None if `start` is a single position
    name: int | None = None
    strength: int | None = None
    position: int | None = None  # of the summit on the chromosome, counted like `start`
    offset: int | None = None  # of the summit from the start
    first_offset: int = 0  # the offset of the peak's first base
    first_base: int | None = None  # the coordinate of a chromosome's first base, if the file says
    like_bed: bool = False  # if so, nobody is surprised when it is counted from 0


def is_header(cells: Sequence[str]) -> bool:
    names = set(_headings(cells))
    span = names.intersection(_START) and names.intersection(_END)
    return bool(names.intersection(_CHROM) and (span or names.intersection(_POINT)))


def layout_of_row(cells: Sequence[str]) -> Layout | None:
    """The format of a row that stands under no header. None if it cannot be a peak."""
    numbers = [*map(whole_number, cells[:8]), *[None] * 8]
    if _is_homer(cells, numbers):
        return Layout(1, 2, 3, name=0, strength=5, first_base=1)
    start, end = numbers[1:3]
    if " " in cells[0] or not any(map(looks_numeric, cells[1:3])):
        return None
    if start and end and numbers[3] == end - start + 1 and start <= (numbers[4] or 0) <= end:
        return Layout(name=9, strength=7, position=4, first_base=1)  # MACS's table
    if len(cells) > 3 and cells[3] in ("+", "-"):
        return Layout(strength=4)
    if len(cells) < 9 or cells[5] not in _STRANDS:
        return Layout(name=3, strength=4, like_bed=True)
    # BED9 and BED12 have coordinates where ENCODE's formats have signalValue and pValue.
    thick_start, thick_end = numbers[6:8]
    if len(cells) != 10 and thick_start is not None and thick_end is not None:
        inside = (start or 0) <= thick_start <= thick_end <= (end or 0)
        if inside or thick_start == thick_end == 0:
            return Layout(name=3, strength=4, first_base=0)
    return Layout(name=3, strength=6, offset=9 if len(cells) > 9 else None, first_base=0)


def layout_of_rows(sample: Sequence[Row]) -> Layout | None:
    """The first row's format, or the widest's if the first only lacks its last cells."""
    first = layout_of_row(sample[0].cells)
    widest = layout_of_row(max((row.cells for row in sample), key=len))
    return widest if first and widest and first[:3] == widest[:3] else first


def layout_of_header(header: Row, sample: Sequence[Row], path: StrPath) -> Layout:
    """Find the columns by name. `sample` holds the first rows, which settle what names do not."""
    names = _headings(header.cells)
    if _has_row_names(names, sample[0].cells):
        names.insert(0, "")
    chrom, start, end = (_find(names, choices) for choices in (_CHROM, _START, _END))
    for column in (chrom, start, end):
        if column is not None and names.count(names[column]) > 1:
            message = f"has the column {names[column]!r} twice. Remove or rename one."
            raise InputError(message, path, header.line)
    if start is None or end is None:
        start, end = _find(names, _POINT), None
    assert chrom is not None and start is not None
    layout = Layout(chrom, start, end, _find(names, _NAME), _find(names, _STRENGTH))
    layout = layout._replace(first_base=_first_base(names, layout, sample))
    if end is None:
        return layout
    layout = _with_summit(layout, names, sample, path)
    shape = layout_of_rows(sample)
    if shape is None or shape[:3] != layout[:3] or layout.position or layout.offset:
        return layout
    # A header may name only the first columns of a known format, or number the others.
    if all(_UNTELLING.fullmatch(name) for name in names[9 if shape.offset else 3 :]):
        return (
            shape if shape.first_base is not None else shape._replace(first_base=layout.first_base)
        )
    return layout


def _is_homer(cells: Sequence[str], numbers: Sequence[int | None]) -> bool:
    """Name, chromosome, start, end and strand. The chromosome may be a small number."""
    if len(cells) < 5 or numbers[2] is None or numbers[3] is None or numbers[2] > numbers[3]:
        return False
    if numbers[1] is None:
        return cells[4] in ("+", "-", ".", "0", "1")
    return cells[4] in ("+", "-") and numbers[1] < 100


def _headings(cells: Sequence[str]) -> list[str]:
    """Brackets hold units, or the command that HOMER ran."""
    return [column_name(cell.split("(")[0]).replace("_", "") for cell in cells]


def _find(names: list[str], choices: Sequence[str]) -> int | None:
    return next((names.index(choice) for choice in choices if choice in names), None)


def _has_row_names(names: list[str], cells: list[str]) -> bool:
    """R's write.table gives its column of row names no heading."""
    chrom = _find(names, _CHROM) or 0
    if len(cells) != len(names) + 1:
        return False
    return whole_number(cells[chrom + 1]) is None or (cells[0] == "1" and len(cells[chrom + 1]) < 3)


def _values(sample: Sequence[Row], *columns: int) -> list[list[int]]:
    """The columns' whole numbers, for the rows that have them all."""
    rows = (row.cells for row in sample if len(row.cells) > max(columns))
    found = ([whole_number(cells[column]) for column in columns] for cells in rows)
    return [[value or 0 for value in values] for values in found if None not in values]


def _first_base(names: list[str], layout: Layout, sample: Sequence[Row]) -> int | None:
    if names[:5] == _HOMER or _FROM_ONE.intersection(names):
        return 1
    width = _find(names, ("length", "width"))
    if width is not None and layout.end is not None:
        rows = _values(sample, layout.start, layout.end, width)
        excess = {length - (end - start) for start, end, length in rows}
        if excess in ({0}, {1}):
            return excess.pop()
    if "seqnames" in names:  # Bioconductor
        return 1
    return 0 if "chromstart" in names or "signalvalue" in names else None


def _with_summit(layout: Layout, names: list[str], sample: Sequence[Row], path: StrPath) -> Layout:
    if (column := _find(names, _POSITION)) is not None:
        return layout._replace(position=column)
    if (column := _find(names, _OFFSET)) is not None:
        return layout._replace(offset=column)
    if (column := _find(names, _EITHER)) is not None:
        if _holds_positions(layout, column, sample, path):
            return layout._replace(position=column)
        macs_1 = "length" in names and layout.first_base == 1
        return layout._replace(offset=column, first_offset=int(macs_1))
    # narrowPeak's own heading for the offset, which other tables use for a name or number.
    if "peak" in names and ("signalvalue" in names or names.index("peak") == layout.chrom + 9):
        return layout._replace(offset=names.index("peak"), name=_find(names, _NAME[:-1]))
    return layout


def _holds_positions(layout: Layout, column: int, sample: Sequence[Row], path: StrPath) -> bool:
    """Whether a summit column holds positions and not offsets. The first row that can tell does."""
    assert layout.end is not None
    rows = _values(sample, layout.start, layout.end, column)
    for start, end, summit in rows:
        if (start <= summit <= end) != (0 <= summit <= end - start + 1):
            return start <= summit <= end
    if any(0 < start <= summit <= end for start, end, summit in rows):
        message = (
            "its summits could be positions on the chromosome or offsets from the start. "
            "Name the column summit_position or summit_offset."
        )
        raise InputError(message, path)
    return False
