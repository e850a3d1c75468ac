"""Where the rows of a peak file say that each peak lies, told from a header or from their shape."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.regions import Region, is_chromosome, split_position, split_region
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import Row, column_name

# Headings in lower case without punctuation, the most telling first.
_CHROM = (
    *("chrom", "chr", "chromosome", "seqnames", "seqname", "seqid", "contig", "chromosomename"),
    "region",
)
_START = ("chromstart", "start", "peakstart", "chrstart", "startposition", "startpos", "begin")
_END = ("chromend", "end", "peakend", "chrend", "endposition", "endpos", "stop")
POSITION = ("abssummit", "summitposition", "summitpos", "absolutesummit")
SUMMIT = ("summit", "peaksummit", "summits")
_POINT = (*POSITION, *SUMMIT, "position", "pos")
_HOMER = ["peakid", "chr", "start", "end", "strand"]
_FROM_ONE = {"abssummit", "normalizedtagcount", "totalsubpeaks"}  # of MACS and HOMER alone
STRANDS = {"+", "-", ".", "*", "", "NA"}


class Place(NamedTuple):
    """Columns count from 0. If `start` is `chrom`, that one cell holds the whole region."""

    chrom: int = 0
    start: int = 1
    end: int | None = 2  # None if `start` is a single position
    first_base: int | None = None  # the coordinate of a chromosome's first base, if the file says

    @property
    def in_one_cell(self) -> bool:
        return self.start == self.chrom

    def cells(self, row: Sequence[str]) -> tuple[str, str, str]:
        """Chromosome, start and end. Any that the row lacks is empty."""
        if not self.in_one_cell:
            last = self.start if self.end is None else self.end
            return cell(row, self.chrom), cell(row, self.start), cell(row, last)
        region = self.region(row)
        return (region.chrom, str(region.start), str(region.end)) if region else ("", "", "")

    def region(self, row: Sequence[str]) -> Region | None:
        return (split_position if self.end is None else split_region)(cell(row, self.chrom))


HOMER = Place(1, 2, 3, first_base=1)
MACS_TABLE = Place(first_base=1)


def cell(row: Sequence[str], column: int | None) -> str:
    return row[column] if column is not None and column < len(row) else ""


def headings(cells: Sequence[str]) -> list[str]:
    """Brackets hold units, or the command that HOMER ran."""
    return [column_name(text.split("(")[0]).replace("_", "") for text in cells]


def without_affix(names: list[str]) -> list[str]:
    """`site_chr`, `site_start` and `site_end` are chr, start and end, and `site_score` a score."""
    for index, name in enumerate([] if find(names, _CHROM) is not None else names):
        if affix := re.fullmatch(r"(.*?)chr(?:om(?:osome)?)?(.*)", name):
            bare = [each.removeprefix(affix[1]).removesuffix(affix[2]) for each in names]
            if cell(bare, index + 1) in _START and cell(bare, index + 2) in _END:
                return bare
    return names


def find(names: Sequence[str], choices: Sequence[str]) -> int | None:
    return next((names.index(choice) for choice in choices if choice in names), None)


def is_header(cells: Sequence[str]) -> bool:
    names = set(without_affix(headings(cells)))
    if names.intersection(_START) and names.intersection(_END):
        return bool(names.intersection(_CHROM))
    return bool(names.intersection(_CHROM[:-1]) and names.intersection(_POINT))


def place_of_row(cells: Sequence[str]) -> Place | None:
    """For a row that stands under no header. None if it has no columns of coordinates."""
    numbers = [*map(whole_number, cells[:5]), *[None] * 5]
    if _is_homer(cells, numbers):
        return HOMER
    start, end = numbers[1:3]
    if " " in cells[0] or not any(map(looks_numeric, cells[1:3])):
        return None
    if start and end and numbers[3] == end - start + 1 and start <= (numbers[4] or 0) <= end:
        return MACS_TABLE
    return Place()


def place_in_one_cell(sample: Sequence[Row]) -> Place | None:
    """The first column in which most rows have a region, unless coordinates have their own."""
    rows = [row.cells for row in sample[-20:]]
    for column in range(min(max(map(len, rows)), 10)):
        for split, end in ((split_region, column), (split_position, None)):
            holders = [
                cells
                for cells in rows
                if (region := split(cell(cells, column)))
                and region.start <= region.end
                and (":" in cells[column] or is_chromosome(region.chrom) or len(cells) == 1)
            ]
            if holders and (2 * len(holders) > len(rows) or holders[-1] is rows[-1]):
                return None if _has_coordinates(holders[-1], column) else Place(column, column, end)
    return None


def names_over(header: Row, first: Sequence[str], place: Place | None) -> list[str]:
    """The headings, moved along if R's write.table gave its column of row names none."""
    names = headings(header.cells)
    if len(first) != len(names) + 1:
        return names
    chrom = first[(find(names, _CHROM) or 0) + 1]
    row_names = place or whole_number(chrom) is None or (first[0] == "1" and len(chrom) < 3)
    return ["", *names] if row_names else names


def place_of_header(names: list[str], sample: Sequence[Row], path: StrPath, line: int) -> Place:
    chrom, start, end = (find(names, choices) for choices in (_CHROM, _START, _END))
    for column in (chrom, start, end):
        if column is not None and names.count(names[column]) > 1:
            message = f"has the column {names[column]!r} twice. Remove or rename one."
            raise InputError(message, path, line)
    if start is None or end is None:
        start, end = find(names, _POINT), None
    assert chrom is not None and start is not None
    place = Place(chrom, start, end)
    return place._replace(first_base=_first_base(names, place, sample))


def _is_homer(cells: Sequence[str], numbers: Sequence[int | None]) -> bool:
    """Name, chromosome, start, end and strand. The chromosome may be a small number."""
    if len(cells) < 5 or numbers[2] is None or numbers[3] is None or numbers[2] > numbers[3]:
        return False
    if numbers[1] is None:
        return cells[4] in ("+", "-", ".", "0", "1")
    return cells[4] in ("+", "-") and numbers[1] < 100


def _has_coordinates(cells: Sequence[str], region_column: int) -> bool:
    """Numbers after a region are counts, unless a strand shows the row to be BED or HOMER's."""
    place = place_of_row(cells)
    if place == HOMER:
        return cells[4] in ("+", "-") or is_chromosome(cells[1]) > cells[1].isdecimal()
    start, end = (whole_number(cell(cells, column)) for column in (1, 2))
    if place is None or start is None or end is None:
        return False
    if not region_column:
        return cell(cells, 5) in ("+", "-", ".") and ":" not in cells[0] and start <= end
    region = split_region(cells[region_column]) or split_position(cells[region_column])
    return not looks_numeric(cells[0]) or bool(region and start - 1 <= region.start <= end)


def _first_base(names: list[str], place: Place, sample: Sequence[Row]) -> int | None:
    if names[:5] == _HOMER or _FROM_ONE.intersection(names):
        return 1
    width = find(names, ("length", "width"))
    if width is not None and place.end is not None:
        columns = (place.start, place.end, width)
        rows = ([whole_number(cell(row.cells, column)) for column in columns] for row in sample)
        excess = {size - (end - start) for start, end, size in rows if start and end and size}
        if excess in ({0}, {1}):
            return excess.pop()
    if "seqnames" in names:  # Bioconductor
        return 1
    return 0 if "chromstart" in names or "signalvalue" in names else None
