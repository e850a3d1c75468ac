"""Which columns of a peak file hold the summit and the strength.

The user's word counts first, then a heading, then the position that BED's relatives give the
column, and last what the values themselves show. No caller is known by name.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.regions import split_position, split_region
from thicweed_core.io.numbers import real_numbers, whole_number
from thicweed_core.io.peaks import layout
from thicweed_core.io.peaks.layout import Place, cell, find, headings

_OFFSET = ("summitoffset", "relsummit", "relativesummit", "pointsource", "offset")
_NAME = ("name", "peakname", "peakid", "id", "peak")
_STRENGTH = (
    *("signalvalue", "signal", "foldenrichment", "normalizedtagcount", "peakscore", "strength"),
    *("enrichment", "foldchange", "score", "height", "pileup", "totalsignal", "auc", "maxsignal"),
    *("ip", "conc", "fold", "avglog2fc", "avglogfc", "count", "tags", "reads"),
)
_UNTELLING = re.compile(r"(?:v|x|na|col|column|field|unnamed)?\d*|blockcount")
_OF_ANOTHER = re.compile(r"start|end$|tss|gene")
_HALF = re.compile(r"(.{1,30})[.,]50*")
_LATER = re.compile(r"(?<=\d{4}),\s*(?:\d{4}|[^,]+:).*")  # entries of a merged peak's list
_HIGHEST_SCORE = 1000  # of BED; a number up to it may lie inside a peak by chance
_MOST_COLUMNS = 100  # that are searched by their values
_MANY_ROWS = 10  # so many summits do not crowd at their peaks' starts by chance


class Summit(NamedTuple):
    """A `span` is this column and the next, and a `region` one cell. Their middle is the summit."""

    column: int
    kind: Literal["position", "offset", "span", "region"]
    first_offset: int = 0  # the offset of the peak's first base
    stated: bool = True  # by the user or the format, so that a value outside its peak is a fault

    def of(self, cells: Sequence[str], start: int, first_base: int) -> int | None:
        """The summit, from 0, of a peak that starts at `start`. None if the cell gives none."""
        text = _LATER.sub("", cell(cells, self.column))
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
    doubtful_summit: int | None = None  # a column that may hold it or not, taken or not
    doubtful_strength: int | None = None


class Sample:
    """The first rows that have a place, with their starts and ends as written."""

    def __init__(self, rows: Sequence[list[str]], place: Place) -> None:
        spans = np.array([list(map(whole_number, place.cells(r)[1:])) for r in rows], float)
        sound = ~np.isnan(spans).any(axis=1)
        self.rows = [cells for cells, is_sound in zip(rows, sound, strict=True) if is_sound]
        self.starts, self.ends = spans[sound].T
        self.width = max(map(len, rows))

    def texts(self, column: int | None) -> list[str]:
        return [cell(cells, column) for cells in self.rows]

    def numbers(self, column: int) -> NDArray[np.float64]:
        return np.array(real_numbers(self.texts(column)))

    def wholes(self, column: int) -> NDArray[np.float64]:
        return np.array([whole_number(_LATER.sub("", text)) for text in self.texts(column)], float)

    def is_coordinate(self, column: int) -> bool:
        """Whether most values lie near their peaks."""
        values, sizes = self.wholes(column), self.ends - self.starts
        is_near = abs(values - self.starts) <= np.maximum(2 * sizes, self.starts / 100)
        return _most(is_near & (values > np.maximum(sizes, _HIGHEST_SCORE)))

    def is_count(self, *columns: int) -> bool:
        return all(text.isdecimal() for column in columns for text in self.texts(column))

    def depths(self, summit: Summit) -> NDArray[np.float64]:
        """Where each value lies: from 0 to 1 inside its peak, and NaN if there is none."""
        found = [summit.of(r, int(a), 0) for r, a in zip(self.rows, self.starts, strict=True)]
        return (np.array(found, float) - self.starts) / (self.ends + 1 - self.starts)

    def marks(self, summit: Summit) -> bool:
        """Whether most values lie inside their peaks, and say more than the peaks' own ends."""
        is_end = (self.wholes(summit.column) == [self.starts, self.ends]).any(axis=0)
        return _most(abs(self.depths(summit) - 0.5) <= 0.5) and not is_end.all()


def find_columns(
    place: Place, names: list[str], sample: Sample, path: StrPath, *, with_summit: bool
) -> Columns:
    """`names` are the headings, if any. Without `with_summit`, no search for it can fail."""
    shaped = _by_shape(place, names, sample)
    if not shaped.summit and shaped.first_base is None and "v10" in names and "v12" not in names:
        # R heads narrowPeak's columns V4 to V10, and they keep those names in any selection.
        figures = tuple(names.index(name) for name in ("v7", "v8", "v9", "v5") if name in names)
        shaped = _with_offset(Columns(strengths=figures), names.index("v10"), sample)
    with_summit &= place.end is not None
    headed = _by_heading(place, names, sample, path) if with_summit else None
    summit, doubt = headed or shaped.summit, None if headed else shaped.doubtful_summit
    if with_summit and not summit and (found := list(_by_values(place, names, sample))):
        is_region = found[0].kind == "region"  # a bare coordinate may be a gene's or a motif's
        summit = found[0] if is_region or len(found) == 1 else None
        doubt = None if is_region else found[0].column
    named = [names.index(name) for name in _STRENGTH if name in names]
    named += [c for c, name in enumerate(names) if name.startswith(("log10", "10log10", "neglog"))]
    signed = [c for c in named if (sample.numbers(c) < 0).any()]
    named.sort(key=signed.__contains__)  # a change between samples is a last resort
    unnamed = [c for c in shaped.strengths if _is_untelling(names, c)]
    if shaped.summit and shaped.summit.kind == "offset" and not headed:
        named, unnamed = [*shaped.strengths, *named], []  # whatever the other headings say
    taken = {*place[:3], summit.column if summit else None}
    strengths = [c for c in dict.fromkeys(named + unnamed) if c not in taken and c < sample.width]
    strengths = [c for c in strengths if c in named or not sample.is_coordinate(c)]
    name = find([n if c not in taken else "" for c, n in enumerate(names)], _NAME)
    unnamed_strand = shaped.strand if _is_untelling(names, shaped.strand) else None
    strands = [find(names, ("strand",)), unnamed_strand]
    return Columns(
        summit,
        tuple(strengths),
        shaped.name if name is None and _is_untelling(names, shaped.name) else name,
        next((c for c in strands if {"+", "-"} & set(sample.texts(c))), strands[0] or strands[1]),
        shaped.first_base if summit == shaped.summit or not names else None,
        shaped.like_bed and all(_is_untelling(names, c) for c in range(3, len(names))),
        doubt,
        next((c for c in named[:1] if c in signed), None if named else shaped.doubtful_strength),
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
    if any(":" in text for text in sample.texts(column)):
        return Summit(column, "region")
    position, offset = Summit(column, "position"), Summit(column, "offset")
    as_position, as_offset = (abs(sample.depths(each) - 0.5) <= 0.5 for each in (position, offset))
    if (telling := as_position[as_position != as_offset]).size:
        return position if telling[0] else offset
    if (as_position & (sample.starts > 0)).any():
        message = (
            "its summits could be positions on the chromosome or offsets from the start. "
            "Name the column summit_position or summit_offset."
        )
        raise InputError(message, path)
    return offset


def _is_untelling(names: list[str], column: int | None) -> bool:
    return bool(_UNTELLING.fullmatch(cell(names, column)))


def _by_heading(place: Place, names: list[str], sample: Sample, path: StrPath) -> Summit | None:
    if (column := find(names, layout.POSITION)) is not None:
        return Summit(column, "position")
    if (column := find(names, _OFFSET)) is not None:
        return Summit(column, "offset")
    if (column := find(names, layout.SUMMIT)) is not None:
        macs_1 = "length" in names and place.first_base == 1
        return summit_in(column, sample, path)._replace(first_offset=int(macs_1))
    # narrowPeak's own heading for the offset, which other tables use for a name or number.
    if "peak" in names and ("signalvalue" in names or names.index("peak") == place.chrom + 9):
        return Summit(names.index("peak"), "offset")
    return None


def _by_shape(place: Place, names: list[str], sample: Sample) -> Columns:
    """Take the columns that follow the coordinates for those of BED and its relatives."""
    if place == layout.HOMER:
        return Columns(strengths=(5,), name=0, strand=4)
    if place == layout.MACS_TABLE and not names:
        return Columns(Summit(4, "position"), (7, 5), name=9)
    if place.end != place.chrom + 2:
        return Columns()
    shift = place.chrom - 1  # what to add to a column's number in BED, which counts from 1
    shift += 2 * (names[shift + 4 : shift + 6] == ["width", "strand"])  # Bioconductor's own
    name, score, strand, signal = (shift + number for number in (4, 5, 6, 7))
    chroms, width = np.array(sample.texts(place.chrom)), min(sample.width, _MOST_COLUMNS)
    for column in reversed(range(name, width)):  # bedtools joins a second interval on
        if _most((chroms == sample.texts(column)) & (sample.wholes(column + 1) > _HIGHEST_SCORE)):
            width = column
    if set(sample.texts(name)) <= {"+", "-"}:
        return Columns(strengths=(score,), strand=name)
    is_bed6 = width > strand and not layout.STRANDS.isdisjoint(sample.texts(strand))
    names_or_figures = sample.numbers(name)
    is_measure = _most(np.isfinite(names_or_figures)) and (np.diff(names_or_figures) != 1).any()
    if is_measure and (np.isnan(sample.wholes(name)).any() or not (is_bed6 or width == strand)):
        figures = [column for column in range(name, width) if not sample.is_coordinate(column)]
        return Columns(strengths=tuple(figures[:2]), like_bed=True)
    doubt = name if is_measure and not is_bed6 else None
    bed = Columns(None, (score,) * (width > score), name, like_bed=True, doubtful_strength=doubt)
    return _extended(bed._replace(strand=strand), signal, width, names, sample) if is_bed6 else bed


def _extended(bed: Columns, seventh: int, width: int, names: list[str], sample: Sample) -> Columns:
    """Column 7 starts BED's thick part, or ENCODE's signal, p and q, or anything at all."""
    first, last, tenth = sample.wholes(seventh), sample.wholes(seventh + 1), seventh + 3
    blocks = [len(re.findall(r"\d+", text)) or -2 for text in sample.texts(tenth + 2)]
    is_bed12 = _most(sample.wholes(tenth) == blocks)
    is_thick = (sample.starts - 1 <= first) & (first <= last) & (last <= sample.ends + 1)
    if is_bed12 or width <= tenth:
        is_thick |= (first == 0) & (last == 0)
    else:  # narrowPeak's signal may well be 0, or near a small start
        is_thick &= sample.starts > _HIGHEST_SCORE
    figures = range(seventh, tenth)
    if _most(is_thick):
        thick = Summit(seventh, "span", stated=False)
        # With a strand, a wide thick part is a gene's coding sequence.
        telling = (last - first <= 1).all() or not {"+", "-"} & set(sample.texts(bed.strand))
        bed = bed._replace(summit=thick if telling and sample.marks(thick) else None, first_base=0)
        figures = range(tenth + 3, tenth + 6)  # gappedPeak's
    has_figures = width >= figures.stop and (is_bed12 or tenth == figures.stop)
    if not has_figures or any(map(sample.is_coordinate, figures)):
        return bed
    # ENCODE's figures are seldom all whole, as the counts that people add to BED are.
    is_counted, (signal, p, q) = sample.is_count(*figures), map(sample.numbers, figures)
    # After nine columns, IDR adds two figures and then each replicate's start and end.
    is_broad = width > tenth + 3 and sample.is_coordinate(tenth + 2) and not sample.is_count(tenth)
    if tenth == figures.stop < width and _is_untelling(names, tenth) and not is_broad:
        bed = _with_offset(bed, tenth, sample, is_counted=is_counted)
    is_narrow = bed.summit and bed.summit.kind == "offset"
    is_sound = (np.fmin(p, q) == -1) | ((q >= 0) & (q <= np.maximum(p, 1)))  # q is less significant
    if not (is_narrow or _most(np.isfinite(signal))):
        return bed
    if is_narrow or (is_sound.all() and not is_counted):
        first_base = 0 if is_narrow or not names else bed.first_base
        return bed._replace(strengths=(*figures, *bed.strengths), first_base=first_base)
    return bed._replace(strengths=(*bed.strengths, *figures), doubtful_strength=figures.start)


def _with_offset(bed: Columns, column: int, sample: Sample, *, is_counted: bool = False) -> Columns:
    """Add narrowPeak's summit, if the column's values lie well inside the peaks, as summits do."""
    offset, values = Summit(column, "offset"), sample.wholes(column)
    if _most(np.isnan(values)) or sample.is_coordinate(column):
        return bed
    depths = sample.depths(offset)[np.isfinite(values) & (values != -1)]
    is_central = _most((depths > 0.1) & (depths <= 1)) or not depths.any()
    is_excluded = not is_central and (is_counted or len(depths) >= _MANY_ROWS)
    doubt = column if is_counted or not is_central else None
    return bed._replace(summit=None if is_excluded else offset, doubtful_summit=doubt)


def _by_values(place: Place, names: list[str], sample: Sample) -> Iterator[Summit]:
    """Columns that mark a spot inside every peak. Another interval's start or end is no spot."""
    free = [column for column in range(min(sample.width, _MOST_COLUMNS)) if column not in place[:3]]
    coordinates = set(filter(sample.is_coordinate, free))
    for column in free:
        summit = Summit(column, "position", stated=False)
        is_spot = column in coordinates and column - 1 not in coordinates
        if _most(np.array([":" in text for text in sample.texts(column)])):
            sizes = [r.end - r.start if r else 0 for r in map(split_region, sample.texts(column))]
            summit = summit._replace(kind="region")
            is_spot = any(sample.ends - sample.starts - 1 > sizes)
        elif {column, column + 1} <= coordinates:
            summit = summit._replace(kind="span")
            is_spot = set(sample.wholes(column + 1) - sample.wholes(column)) <= {0, 1}
        elif _OF_ANOTHER.search(cell(names, column)):
            continue
        if is_spot and sample.marks(summit) and not any(abs(sample.depths(summit) - 0.5) > 0.5):
            yield summit


def _most(truths: NDArray[np.bool_]) -> bool:
    return bool(2 * truths.sum() > len(truths))


def _middle(start: int, end: int) -> int:
    return max(start, (start + end) // 2)
