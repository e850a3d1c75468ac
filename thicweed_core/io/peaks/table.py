"""Open a peak file: pass over its titles, and settle what each column holds."""

import logging
import re
from collections.abc import Iterator
from itertools import accumulate, chain, islice
from pathlib import Path
from typing import NamedTuple

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_SEQUENCES
from thicweed_core.io import gff
from thicweed_core.io.numbers import looks_numeric
from thicweed_core.io.peaks import layout
from thicweed_core.io.peaks.columns import Columns, Sample, find_columns, named_column, summit_in
from thicweed_core.io.peaks.layout import Place, cell, headings, is_header, without_affix
from thicweed_core.io.table import MAX_TITLE_LINES, Row, data_rows, read_rows
from thicweed_core.io.text import is_text, numbered_blocks

log = logging.getLogger(__name__)

_FORMATS = (
    "Give narrowPeak, broadPeak, BED, bigBed, GFF, a peak caller's output, a list of regions such "
    "as chr1:100-200, or a table with the headings chrom, start and end; or set region_columns."
)
_NOT_READS = "Give peaks, not reads."
_SAMPLED_ROWS = 200
_ROW = re.compile(r"\n[\t ,;]*[^\s,;#]")
_GFF = Place(0, 3, 4, first_base=1)


class Named(NamedTuple):
    """Columns that the user names, each by its heading or its number from 1."""

    region: str | None = None  # one column, or those of chromosome, start and perhaps end
    summit: str | None = None
    strength: str | None = None


class PeakTable(NamedTuple):
    place: Place
    columns: Columns
    titles: list[str]  # the headings as they are written
    rows: Iterator[Row]

    def describe(self, column: int) -> str:
        title = cell(self.titles, column)[:40]
        return f"column {column + 1}" + f" ({title})" * bool(title)


def open_peak_table(path: StrPath, named: Named, content: str) -> PeakTable:
    too_many = InputError(f"passes the limit of {MAX_SEQUENCES:,} rows. {_NOT_READS}", path)
    rest = read_rows(path, is_header)
    top = list(islice(rest, _SAMPLED_ROWS))
    first, header, place = _first_peak(top, named.region, path, content)
    if Path(path).is_file() and is_text(path) and _has_too_many(path, top[first].line):
        raise too_many
    for title in top[:first]:
        if title is not header:
            log.warning("%s, line %d: skipped as a title or header.", path, title.line)
    rows = _limited(data_rows(chain(top[first:], rest), header, path), too_many, path)
    sample = list(islice(rows, _SAMPLED_ROWS))
    rows = chain(sample, rows)
    if place is _GFF:
        titles, rows = gff.as_table(sample, rows)
        names, sample = headings(titles), list(gff.as_table(sample, sample)[1])
    else:
        names = layout.names_over(header, sample[0].cells, place) if header else []
        titles = ["", *header.cells][-len(names) :] if header else []
    if named.region:
        place = _named_place(named.region, names, sample, path)
    elif place is None:
        assert header is not None
        place = layout.place_of_header(without_affix(names), sample, path, header.line)
    values = Sample([row.cells for row in sample], place)
    return PeakTable(place, _columns(place, names, values, named, path), titles, rows)


def _first_peak(
    top: list[Row], region: str | None, path: StrPath, content: str
) -> tuple[int, Row | None, Place | None]:
    """Its index, its header, and its place unless the header tells. A faulty peak is no title."""
    headed = any(is_header(row.cells) for row in top[: MAX_TITLE_LINES + 2])
    one_cell = layout.place_in_one_cell(top) if top and not headed else None
    header = None
    for index, row in enumerate(top):
        above = top[index - 1] if index else None
        if above and len(row.cells) - len(above.cells) > 1:  # a title, and no header
            above = None
        if is_header(row.cells):
            header = row
        elif header:
            return index, header, None
        elif gff.is_gff(row.cells):
            if gff.holds_genes(top):
                raise InputError(
                    "is not a peak but a gene. Give this file as genes.", path, row.line
                )
            return index, None, _GFF
        elif one_cell:
            text = cell(row.cells, one_cell.chrom)
            sound = all(one_cell.cells(row.cells)) and " " not in text.split(":")[0]
            figures = above and len(above.cells) > 1 and any(map(looks_numeric, row.cells))
            if (
                sound
                or re.match(r"\w+:\d", text)
                or (figures and len(row.cells) == len(top[-1].cells))
            ):
                return index, above, one_cell
        elif region and any(re.fullmatch(r"\d+", text) for text in row.cells[1:]):
            return index, above, None
        elif not region and (place := layout.place_of_row(row.cells)):
            return index, None, place
        if index > MAX_TITLE_LINES and not header:
            break
    else:
        if header or len(top) <= MAX_TITLE_LINES:
            raise InputError(f"holds no {content}. {_FORMATS}", path)
    fasta = any(row.cells[0].startswith(">") for row in top[:MAX_TITLE_LINES])
    problem = "is FASTA, which `thicweed cluster` reads as it is" if fasta else "is not a peak"
    raise InputError(f"{problem}. {_FORMATS}", path, top[0].line)


def _named_place(words: str, names: list[str], sample: list[Row], path: StrPath) -> Place:
    width = max(len(row.cells) for row in sample)
    chrom, *span = (named_column(word.strip(), names, width, path) for word in words.split(","))
    if len(span) > 2:
        raise InputError(f"region_columns is {words!r}. Give one column, or two, or three.")
    if span:
        return Place(chrom, span[0], span[1] if len(span) == 2 else None)
    region = Place(chrom, chrom, chrom)
    return region if all(region.cells(sample[0].cells)) else region._replace(end=None)


def _columns(
    place: Place, names: list[str], sample: Sample, named: Named, path: StrPath
) -> Columns:
    def column(word: str) -> int | None:
        return None if word.lower() == "none" else named_column(word, names, sample.width, path)

    columns = find_columns(place, without_affix(names), sample, path, with_summit=not named.summit)
    if named.summit:
        chosen, found = column(named.summit), columns.summit
        if chosen is None or not found or found.column != chosen:
            found = None if chosen is None else summit_in(chosen, sample, path)
        columns = columns._replace(summit=found, doubtful_summit=None)
    if named.strength:
        strengths = () if (chosen := column(named.strength)) is None else (chosen,)
        columns = columns._replace(strengths=strengths, doubtful_strength=None)
    return columns


def _has_too_many(path: StrPath, first_line: int) -> bool:
    """Much quicker than reading the rows."""
    counts = accumulate(
        len(_ROW.findall("\n" + block.split("\n", max(first_line - number, 0))[-1]))
        for number, block in numbered_blocks(path)
    )
    return any(count > MAX_SEQUENCES for count in counts)


def _limited(rows: Iterator[Row], too_many: InputError, path: StrPath) -> Iterator[Row]:
    count = 0
    for count, row in enumerate(rows, 1):
        if count > MAX_SEQUENCES:
            raise too_many
        yield row
    if not count:
        raise InputError(f"holds only totals. {_FORMATS}", path)
