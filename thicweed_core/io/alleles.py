"""Lists of genetic variants. Columns are known by their headings, or else by what they hold."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import NamedTuple
from zipfile import is_zipfile

from thicweed_core.base.errors import Faults, InputError, StrPath, parsed
from thicweed_core.base.limits import MAX_TITLE_LINES
from thicweed_core.base.regions import is_chromosome
from thicweed_core.base.sequences import encode
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import Row, column_name, data_rows, read_rows
from thicweed_core.io.text import is_text, open_bytes

log = logging.getLogger(__name__)

PAIR_COLUMNS = ("id", "ref_sequence", "alt_sequence")
Columns = list[tuple[str, ...]]

# By role, from the likeliest to the least likely.
_HEADINGS = {
    "chromosome": (r"chr(om(osome)?)?|seqnames?|contig", r"chr(om(osome)?)?_\w+|\w+_chr(om)?"),
    "position": (
        r"pos(ition)?|bp|base_pair_location|genpos",
        r"(chr(om)?_?)?start(_pos(ition)?)?|(\w+_)?(pos(ition)?|bp)(_\w+)?",
    ),
    "end": (r"(chr(om)?_?)?(end|stop)(_pos(ition)?)?",),
    "REF": (r"ref(erence)?(_?allele)?",),
    "ALT": (r"alt(ernat(iv)?e)?(_?allele)?|tumor_seq_allele2",),
    "allele": (r"(non_?)?effect_?allele|other_?allele|n?ea|oa|a[012]|allele_?[012ab]",),
    "id": (r"id", r"rs_?(ids?|number)?|snp(_?id)?", r"(variant|marker)_?(id|name)?|name"),
}
_ALLELE = re.compile(r"[ACGTN,*]+|[-.0ID]|.*[<\[\]].*", re.IGNORECASE)
_PLACE = re.compile(r"^([^\s:]+(?=:)|[^\s_.-]+)[:_.-](?:g\.)?(\d+)(?![\d.,])")
_PAIR = re.compile(r"(?i)(?:^|[\d:_ -])([ACGTN]+|-)[:_/>-]([ACGTN][ACGTN,/]*|-)(?:_b\d+)?$")
_NOTHING = {"", ".", "NA"}
_SAMPLE = 200  # rows that settle the layout
_GIVE = "Give a chromosome, a position and two alleles; or id, ref_sequence and alt_sequence."
_FEWER = "If it holds many samples, drop their genotypes with `bcftools view -G`, or give BCF."


class Allele(NamedTuple):
    """Two alleles at a place, where `-` is no base; or else two whole sequences, and no place."""

    id: str
    ref: str
    alt: str
    chrom: str = ""
    position: int = 0  # from 1


class Layout(NamedTuple):
    """What the file itself suggests. The genome has the last word."""

    columns: str = "BCF"
    first_base: int = 1
    certainty: int = 10  # of that, in bits
    order: str = "named"  # REF and ALT; or "usual", with REF first; or "free"


class _Field(NamedTuple):
    column: int
    pattern: re.Pattern[str] | None = None  # whose `group` it is, in a cell that spells more
    group: int = 0

    def of(self, cells: list[str]) -> str:
        text = cells[self.column] if self.column < len(cells) else ""
        if not self.pattern:
            return text
        return found[self.group] if (found := self.pattern.search(text)) else ""


def read_alleles(path: StrPath) -> tuple[Layout | None, Iterator[Allele]]:
    """The layout, or None for pairs of sequences; and the alleles, one by one.

    htslib reads only BCF here: it refuses text as people save it, and its errors name no line.
    """
    if not (is_text(path) or is_zipfile(path)):
        return Layout(), _of_bcf(path)
    rows = read_rows(path, _is_header, _FEWER)
    head = list(islice(rows, MAX_TITLE_LINES + 1))
    top = next((i for i, row in enumerate(head) if _is_header(row.cells)), None)
    first = next((i for i, row in enumerate(head) if _has_place(row.cells)), 0)
    for title in head[: first if top is None else top]:
        log.warning("%s, line %d: skipped as a title.", path, title.line)
    header = None if top is None else head[top]
    rows = data_rows(chain(head[first if top is None else top + 1 :], rows), header, path)
    if not (sample := list(islice(rows, _SAMPLE))):
        raise InputError(f"holds no variant. {_GIVE}", path)
    names, rows = list(map(column_name, header.cells if header else ())), chain(sample, rows)
    try:
        if set(names).isdisjoint(PAIR_COLUMNS[1:]):
            layout, fields = _layout(names, [row.cells for row in sample])
            return layout, _of_records(rows, fields, layout.first_base, path)
        if wrong := [name for name in PAIR_COLUMNS if names.count(name) != 1]:
            raise InputError(f"needs one column {wrong[0]!r}. Mend the header.")
    except InputError as error:
        raise InputError(str(error), path, (header or sample[0]).line) from None
    columns = [_Field(names.index(name)) for name in PAIR_COLUMNS]
    return None, parsed(lambda row: _pair(row, columns), rows, path)


def vcf_header(path: StrPath) -> tuple[list[tuple[str, int]], bool]:
    """The chromosomes' stated lengths, and whether PLINK has marked any REF as provisional."""
    if not Path(path).is_file():  # a pipe can be read only once
        return [], False
    with open_bytes(path) as stream:
        header = stream.read(1 << 20).replace(b"\0", b"").decode(errors="replace")
    found = re.findall(r"##contig=<(?=.*?\bID=([^,>]+)).*?\blength=([1-9]\d*)", header)
    is_plinks = "##source=PLINK" in header  # which gives the last variant's place as the length
    lengths = [] if is_plinks else [(chrom, int(length)) for chrom, length in found]
    return lengths, "##INFO=<ID=PR,Number=0" in header


def _headed(names: list[str], role: str) -> list[int]:
    found = ([i for i, n in enumerate(names) if re.fullmatch(p, n)] for p in _HEADINGS[role])
    return next(filter(None, found), [])


def _is_header(cells: list[str]) -> bool:
    names = list(map(column_name, cells))
    known = {column for role in _HEADINGS for column in _headed(names, role)}
    return len(known) >= min(len(cells), 2) > 0 or not set(names).isdisjoint(PAIR_COLUMNS[1:])


def _has_place(cells: list[str]) -> bool:
    return any(map(whole_number, cells[1:])) or any(map(_is_place, cells))


def _is_place(cell: str) -> bool:
    found = None if looks_numeric(cell) else _PLACE.match(cell)
    return bool(found and (":" in cell or is_chromosome(found[1])))


def _layout(names: list[str], rows: list[list[str]]) -> tuple[Layout, dict[str, _Field]]:
    columns = list(zip_longest(*rows, fillvalue=""))
    if len(names) == len(columns) - 1 and columns[0][0].isdecimal() and all(columns[-1]):
        names = ["", *names]  # R gives its row names no heading
    found = {role: _headed(names, role) for role in _HEADINGS}
    order, pair = "named", found["REF"] + found["ALT"]
    if not (found["REF"] and found["ALT"]):
        bases = [i for i in _holding(columns, _ALLELE.fullmatch) if {*columns[i]} - {*"-.0"}]
        pair = found["allele"] if len(found["allele"]) == 2 else bases[: None if names else 2]
        order = "free" if names and len(pair) == 2 else "usual"
    if not (names or _is_place(rows[0][0])):
        found |= _unheaded(columns, pair)
    for role in ("chromosome", "position", "REF", "ALT"):
        if len(found[role]) > 1:
            both = " and ".join(repr(names[i]) for i in found[role][:2])
            raise InputError(f"has two columns for the {role}, {both}. Remove or rename one.")
    chrom, at = _two(found["chromosome"] + found["position"], columns, _PLACE, _is_place)
    ref, alt = _two(pair, columns, _PAIR, _PAIR.search)
    fields = {"chromosome": chrom, "position": at, "one allele": ref, "the other": alt}
    found["id"] += [at.column] * bool(at.pattern)
    fields |= {role: _Field(found[role][0]) for role in ("end", "id") if found[role]}
    ends = [whole_number(fields["end"].of(cells)) for cells in rows if found["end"]]
    like_bed = sum(
        end == (whole_number(at.of(cells)) or 0) + len(ref.of(cells))
        for end, cells in zip(ends, rows, strict=False)
    )
    is_clear = ends or at.pattern or (names and "start" not in names[at.column])
    certainty = Layout().certainty if names[:3] == ["chrom", "pos", "id"] else 4 if is_clear else 1
    words = ", ".join(f"{role} in column {each.column + 1}" for role, each in fields.items())
    return Layout(words, int(2 * like_bed <= len(ends)), certainty, order), fields


def _holding(columns: Columns, test: Callable[[str], object]) -> list[int]:
    """The columns in which most cells that hold anything pass the test."""
    filled = ([cell for cell in cells if cell not in _NOTHING] for cells in columns)
    return [i for i, own in enumerate(filled) if 2 * sum(map(bool, map(test, own))) > len(own)]


def _two(
    found: list[int], columns: Columns, pattern: re.Pattern[str], test: Callable[[str], object]
) -> list[_Field]:
    """A place or a pair of alleles: in the two columns that were found, or else spelt in one."""
    if len(found) == 2:
        return list(map(_Field, found))
    if spelt := _holding(columns, test):
        return [_Field(spelt[0], pattern, group) for group in (1, 2)]
    if pattern is _PLACE and _holding(columns, re.compile(r"rs\d+").fullmatch):
        raise InputError(f"holds rsIDs, which have no place. Look theirs up in dbSNP. {_GIVE}")
    lacking = "chromosome and position" if pattern is _PLACE else "two alleles"
    raise InputError(f"does not show which columns are the {lacking}. {_GIVE}")


def _unheaded(columns: Columns, pair: list[int]) -> dict[str, list[int]]:
    """The largest numbers before the alleles are the position, and perhaps an end."""
    numbers = [i for i in _holding(columns, whole_number) if 0 < i < min(pair, default=3)]
    totals = {i: sum(filter(None, map(whole_number, columns[i]))) for i in numbers}
    if not (span := [i for i in numbers if 2 * totals[i] >= max(totals.values())][:2]):
        return {}
    chrom = next((i for i in range(span[0]) if is_chromosome(columns[i][0])), 0)
    texts = _holding(columns, re.compile(r"[a-zA-Z]\w*\d").search)
    named = [i for i in texts if 2 * len({*columns[i]}) > len(columns[i])]
    ids = [i for i in (*range(min(pair, default=0)), *named) if i not in (chrom, *span, *pair)]
    return {"chromosome": [chrom], "position": span[:1], "end": span[1:], "id": ids}


def _pair(row: Row, fields: list[_Field]) -> Allele:
    name, ref, alt = (each.of(row.cells) for each in fields)
    ref, alt = ref.replace("-", ""), alt.replace("-", "")  # the gaps of an alignment
    if not (name and ref and alt):
        raise InputError("needs an id and two sequences. Fill them in.")
    encode(ref + alt)
    return Allele(name, ref, alt)


def _of_records(
    rows: Iterable[Row], fields: dict[str, _Field], first_base: int, path: StrPath
) -> Iterator[Allele]:
    given = [fields[role] for role in ("chromosome", "position", "one allele", "the other")]
    last, ids, ends = max(each.column for each in given), fields.get("id"), fields.get("end")
    with Faults() as faults:
        for line, cells in rows:
            chrom, place, ref, alts = [each.of(cells) for each in given]
            if place in _NOTHING:
                chrom, place = "", "0"
            if len(cells) <= last:
                faults.add(InputError(f"has only {len(cells)} fields. {_GIVE}", path, line))
            elif (at := whole_number(place)) is None or ("E" in place and at % 10 == 0):
                fault = f"has the position {place[:20]}. Give a whole number, with every digit."
                faults.add(InputError(fault, path, line))
            else:
                # Every convention puts inserted bases after the lesser of start and end.
                end = (ends and whole_number(ends.of(cells))) or at
                at = min(at, end) if ref == "-" else at + 1 - first_base
                for alt in alts.replace("/", ",").split(","):
                    yield Allele(ids.of(cells) if ids else "", ref, alt.strip(), chrom or "NA", at)


def _of_bcf(path: StrPath) -> Iterator[Allele]:
    import pysam

    pysam.set_verbosity(0)
    try:
        with pysam.VariantFile(str(Path(path).absolute()), drop_samples=True) as records:
            for each in records:
                for alt in each.alts or ["."]:
                    yield Allele(each.id or "", each.ref or ".", alt, each.chrom, each.pos)
    except (OSError, ValueError):
        raise InputError(f"is cut short, or is neither text nor BCF. {_GIVE}", path) from None
