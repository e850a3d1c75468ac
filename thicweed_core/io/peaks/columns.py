"""Which columns of a peak file hold the summit and the strength.

The user's word counts first, then a heading, then the position that BED's relatives give the
column, and last what the values themselves show. No caller is known by name.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.regions import split_position, split_region
from thicweed_core.io.numbers import real_numbers, whole_number
from thicweed_core.io.peaks.layout import (
    HOMER,
    MACS_TABLE,
    POSITION,
    STRANDS,
    SUMMIT,
    Place,
    cell,
    find,
    headings,
)

NO_COLUMN = "none"

_OFFSET = ("summitoffset", "relsummit", "relativesummit", "pointsource", "offset")
_NAME = ("name", "peakname", "peakid", "id", "peak")
_STRENGTH = (
    *("signalvalue", "signal", "foldenrichment", "normalizedtagcount", "peakscore", "strength"),
    *("enrichment", "foldchange", "score", "height", "pileup", "totalsignal", "auc", "maxsignal"),
    *("ip", "fold", "conc", "avglog2fc", "avglogfc", "count", "tags", "reads"),
)
_UNTELLING = re.compile(r"(?:v|x|na|col|column|field|unnamed)?\d*|blockcount")
_OF_ANOTHER = re.compile(r"start|end$|tss|gene")
_HALF = re.compile(r"(.{1,30})[.,]50*")
_HIGHEST_SCORE = 1000  # of BED; a number up to it may lie inside a peak by chance
_MOST_COLUMNS = 100  # that are searched by their values


class Summit(NamedTuple):
    """A `span` is this column and the next, and a `region` one cell. Their middle is the summit."""

    column: int
    kind: Literal["position", "offset", "span", "region"]
    first_offset: int = 0  # the offset of the peak's first base
    stated: bool = True  # by the user or the format, so that a value outside its peak is a fault

    def of(self, cells: Sequence[str], start: int, first_base: int) -> int | None:
        """The summit, from 0, of a peak that starts at `start`. None if the cell gives none."""
        text = cell(cells, self.column)
        if self.kind == "region":
            found = split_region(text) or split_position(text)
            return _middle(found.start - first_base, found.end) if found else None
        value = whole_number(text)
        if value is None and (half := _HALF.fullmatch(text)):  # between two equally high bases
            value = whole_number(half[1])
        if value is None:
            return None
        if self.kind == "offset":
            return start + value - self.first_offset
        last = whole_number(cell(cells, self.column + 1)) if self.kind == "span" else None
        return value - first_base if last is None else _middle(value - first_base, last)


class Columns(NamedTuple):
    summit: Summit | None = None
    strengths: tuple[int, ...] = ()  # the likeliest first
    name: int | None = None
    strand: int | None = None
    first_base: int | None = None  # where the format settles it
    like_bed: bool = False  # if so, nobody is surprised when it is counted from 0


class Sample(NamedTuple):
    """The first rows, each with its start and end as written."""

    rows: list[tuple[list[str], int, int]]
    width: int

    @classmethod
    def of(cls, rows: Sequence[list[str]], place: Place) -> "Sample":
        sound = []
        for cells in rows:
            start, end = map(whole_number, place.cells(cells)[1:])
            if start is not None and end is not None:
                sound.append((cells, start, end))
        return cls(sound, max(map(len, rows)))

    def column(self, column: int | None) -> list[str]:
        return [cell(cells, column) for cells, _, _ in self.rows]

    def is_numeric(self, column: int) -> bool:
        return _most(list(map(math.isfinite, real_numbers(self.column(column)))))

    def is_coordinate(self, column: int | None) -> bool:
        """Whether most values lie in or beside their peaks."""
        values = zip(map(whole_number, self.column(column)), self.rows, strict=True)
        return _most(
            [v is not None and max(2 * a - b, b - a) <= v <= 2 * b - a for v, (_, a, b) in values]
        )

    def inside(self, summit: Summit) -> list[bool]:
        values = ((summit.of(cells, a, 0), a, b) for cells, a, b in self.rows)
        return [value is not None and a <= value <= b + 1 for value, a, b in values]

    def strays(self, summit: Summit) -> bool:
        """Whether any value lies outside its peak."""
        given = (summit.of(cells, start, 0) is not None for cells, start, _ in self.rows)
        return any(g and not inside for g, inside in zip(given, self.inside(summit), strict=True))

    def marks(self, summit: Summit) -> bool:
        """Whether most values lie inside their peaks, and say more than the peaks' own ends."""
        ends = all(
            whole_number(cell(cells, summit.column)) in (a, b, 0) for cells, a, b in self.rows
        )
        return _most(self.inside(summit)) and not ends


def find_columns(
    place: Place, names: list[str], sample: Sample, path: StrPath, *, with_summit: bool
) -> Columns:
    """`names` are the headings, if any. Without `with_summit`, no search for it can fail."""
    shaped = _by_shape(place, names, sample)
    if not shaped.summit and shaped.first_base is None and "v10" in names and "v12" not in names:
        shaped = _by_numbered_headings(names, sample)
    with_summit &= place.end is not None
    summit = _by_heading(place, names, sample, path) if with_summit else None
    named = [names.index(name) for name in _STRENGTH if name in names]
    named += [c for c, name in enumerate(names) if name.startswith(("log10", "10log10", "neglog"))]
    unnamed = [c for c in shaped.strengths if _is_untelling(names, c)]
    if shaped.summit and shaped.summit.kind == "offset" and not summit:
        named, unnamed = [*shaped.strengths, *named], []  # whatever the other headings say
    summit = summit or shaped.summit
    if with_summit and not summit:
        found = list(_by_values(place, names, sample))
        summit = found[0] if len(found) == 1 else None
    taken = {
        *place[:3],
        *([summit.column, summit.column + (summit.kind == "span")] if summit else ()),
    }
    name = find([n if c not in taken else "" for c, n in enumerate(names)], _NAME)
    strands = [
        find(names, ("strand",)),
        shaped.strand if _is_untelling(names, shaped.strand) else None,
    ]
    return Columns(
        summit,
        tuple(c for c in dict.fromkeys(named + unnamed) if c not in taken and c < sample.width),
        shaped.name if name is None and _is_untelling(names, shaped.name) else name,
        next((c for c in strands if {"+", "-"} & set(sample.column(c))), strands[0] or strands[1]),
        shaped.first_base if summit == shaped.summit or not names else None,
        shaped.like_bed and all(_is_untelling(names, c) for c in range(3, len(names))),
    )


def named_column(word: str, names: list[str], width: int, path: StrPath) -> int:
    """The column that a user means by a heading, or by a number from 1."""
    if word.isdecimal() and 1 <= int(word[:9]) <= width:
        return int(word) - 1
    if (name := headings([word])[0]) and name in names:
        return names.index(name)
    known = f", or one of the headings {', '.join(filter(None, names[:30]))}" if any(names) else ""
    raise InputError(f"has no column {word!r}. Give a number from 1 to {width}{known}.", path)


def summit_in(column: int, sample: Sample, path: StrPath) -> Summit:
    """What a column that is known to give the summit holds. The first row that can tell does."""
    if any(":" in text for text in sample.column(column)):
        return Summit(column, "region")
    position, offset = Summit(column, "position"), Summit(column, "offset")
    fits = list(zip(sample.inside(position), sample.inside(offset), strict=True))
    for as_position, as_offset in fits:
        if as_position != as_offset:
            return position if as_position else offset
    if any(fit and start for (fit, _), (_, start, _) in zip(fits, sample.rows, strict=True)):
        message = (
            "its summits could be positions on the chromosome or offsets from the start. "
            "Name the column summit_position or summit_offset."
        )
        raise InputError(message, path)
    return offset


def _is_untelling(names: list[str], column: int | None) -> bool:
    return bool(_UNTELLING.fullmatch(cell(names, column)))


def _by_heading(place: Place, names: list[str], sample: Sample, path: StrPath) -> Summit | None:
    if (column := find(names, POSITION)) is not None:
        return Summit(column, "position")
    if (column := find(names, _OFFSET)) is not None:
        return Summit(column, "offset")
    if (column := find(names, SUMMIT)) is not None:
        macs_1 = "length" in names and place.first_base == 1
        return summit_in(column, sample, path)._replace(first_offset=int(macs_1))
    # narrowPeak's own heading for the offset, which other tables use for a name or number.
    if "peak" in names and ("signalvalue" in names or names.index("peak") == place.chrom + 9):
        return Summit(names.index("peak"), "offset")
    return None


def _by_shape(place: Place, names: list[str], sample: Sample) -> Columns:
    """Take the columns that follow the coordinates for those of BED and its relatives."""
    if place == HOMER:
        return Columns(strengths=(5,), name=0, strand=4)
    if place == MACS_TABLE and not names:
        return Columns(Summit(4, "position"), (7, 5), name=9)
    if place.end != place.chrom + 2:
        return Columns()
    shift = place.chrom - 1  # what to add to a column's number in BED, which counts from 1
    shift += 2 * (names[shift + 4 : shift + 6] == ["width", "strand"])  # Bioconductor's own
    name, score, strand, signal, offset = (shift + number for number in (4, 5, 6, 7, 10))
    if set(sample.column(name)) <= {"+", "-"}:
        return Columns(strengths=(score,), strand=name)
    if not STRANDS.intersection(sample.column(strand)) or sample.width <= score:
        if _is_measure(name, sample):  # no BED: figures follow the coordinates at once
            return Columns(strengths=(name, score), like_bed=True)
        return Columns(strengths=(score,), name=name, like_bed=True)
    bed = Columns(None, (score,), name, strand, like_bed=True)
    thick = Summit(signal, "span", stated=False)
    if sample.width > signal and _is_thick(signal, sample):
        gapped = (shift + 13, shift + 14, shift + 15) if sample.width > shift + 15 else ()
        # With a strand, a wide thick part is a gene's coding sequence.
        telling = _is_point(signal, sample) or not {"+", "-"} & set(sample.column(strand))
        summit = thick if telling and sample.marks(thick) else None
        return bed._replace(summit=summit, strengths=(*gapped, score), first_base=0)
    if sample.width < offset or sample.is_coordinate(offset - 1) & sample.is_coordinate(offset):
        return bed
    bed = bed._replace(strengths=(signal, signal + 1, signal + 2, score), first_base=0)
    # After nine columns, IDR adds two of its own and then each replicate's start and end.
    broad = sample.is_coordinate(offset + 2) and sample.is_coordinate(offset + 3)
    values = [text for text in sample.column(offset) if whole_number(text) is not None]
    if values and not broad and _is_untelling(names, offset) and not sample.is_coordinate(offset):
        return bed._replace(summit=Summit(offset, "offset"))
    return bed if not names else bed._replace(first_base=None)


def _by_numbered_headings(names: list[str], sample: Sample) -> Columns:
    """R heads narrowPeak's columns V4 to V10, and they keep those names in any selection."""
    offset = Summit(names.index("v10"), "offset")
    summit = None if sample.strays(offset) else offset
    return Columns(summit, tuple(names.index(n) for n in ("v7", "v8", "v9", "v5") if n in names))


def _by_values(place: Place, names: list[str], sample: Sample) -> Iterator[Summit]:
    """Columns that mark a spot inside every peak. Another interval's start or end is no spot."""
    if not any(start > _HIGHEST_SCORE for _, start, _ in sample.rows):
        return
    free = [column for column in range(min(sample.width, _MOST_COLUMNS)) if column not in place[:3]]
    coordinates = set(filter(sample.is_coordinate, free))
    for column in free:
        texts = sample.column(column)
        if _most([":" in text for text in texts]):
            regions = zip(map(split_region, texts), sample.rows, strict=True)
            whole = all(r and r.end - r.start >= b - a - 1 for r, (_, a, b) in regions)
            summit = None if whole else Summit(column, "region", stated=False)
        elif column not in coordinates:
            continue
        elif column + 1 in coordinates:
            summit = Summit(column, "span", stated=False) if _is_point(column, sample) else None
        else:
            alone = column - 1 not in coordinates and not _OF_ANOTHER.search(cell(names, column))
            summit = Summit(column, "position", stated=False) if alone else None
        if summit and sample.marks(summit) and not sample.strays(summit):
            yield summit


def _is_measure(column: int, sample: Sample) -> bool:
    """Numbers that do not just count the rows."""
    numbers = [whole_number(text) for text in sample.column(column)]
    counting = None not in numbers and all(b == (a or 0) + 1 for a, b in pairwise(numbers))
    return sample.is_numeric(column) and not counting


def _is_thick(column: int, sample: Sample) -> bool:
    """BED9 and BED12 have coordinates, or zeros, where ENCODE's formats have signal and p-value."""
    narrow_peak = sample.width == column + 4  # whose signal may well be 0, or near a small start
    found = []
    for cells, start, end in sample.rows:
        first, last = (whole_number(cell(cells, c)) for c in (column, column + 1))
        inside = first is not None and last is not None and start - 1 <= first <= last <= end + 1
        found.append(
            inside and start > _HIGHEST_SCORE if narrow_peak else inside or first == last == 0
        )
    return _most(found)


def _is_point(column: int, sample: Sample) -> bool:
    firsts, lasts = (map(whole_number, sample.column(c)) for c in (column, column + 1))
    return all(
        (last or 0) - (first or 0) in (0, 1) for first, last in zip(firsts, lasts, strict=True)
    )


def _most(truths: list[bool]) -> bool:
    return 2 * sum(truths) > len(truths)


def _middle(start: int, end: int) -> int:
    return max(start, (start + end) // 2)
