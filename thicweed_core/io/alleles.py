"""Genetic variants: VCF and BCF files, and tables with the sequences of both alleles."""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple
from zipfile import is_zipfile

from thicweed_core.base.errors import Faults, InputError, StrPath
from thicweed_core.base.limits import MAX_TITLE_LINES
from thicweed_core.base.sequences import LETTERS, encode
from thicweed_core.io.numbers import whole_number
from thicweed_core.io.table import Row, column_name, data_rows, read_rows
from thicweed_core.io.text import is_text, open_bytes

log = logging.getLogger(__name__)

PAIR_COLUMNS = ("id", "ref_sequence", "alt_sequence")

_VCF_COLUMNS = ("chrom", "pos", "id", "ref", "alt")
_LETTERS = LETTERS + LETTERS.lower()
_GIVE = "Give a VCF file, or a table with the columns id, ref_sequence and alt_sequence."
_FEWER = "If it holds many samples, drop their genotypes with `bcftools view -G`, or give BCF."


class Allele(NamedTuple):
    """One ALT of a VCF record, or else a row of a table: two whole sequences, and no place."""

    id: str
    ref: str
    alt: str
    chrom: str = ""
    position: int = 0  # from 1


def read_alleles(path: StrPath) -> Iterator[Allele]:
    """Yield the alleles one by one, so that a file of any size takes little memory.

    htslib reads only BCF here: it refuses text as people save it, and its errors name no line.
    """
    is_table = is_text(path) or is_zipfile(path)
    alleles = _of_rows(read_rows(path, _is_header, _FEWER), path) if is_table else _of_bcf(path)
    if (first := next(alleles, None)) is None:
        raise InputError(f"holds no variant. {_GIVE}", path)
    yield first
    yield from alleles


def stated_lengths(path: StrPath) -> list[tuple[str, int]]:
    """The chromosomes' lengths in the header of a VCF or BCF file. A pipe can be read only once."""
    if not Path(path).is_file():
        return []
    with open_bytes(path) as stream:
        header = stream.read(1 << 20).replace(b"\0", b"").decode(errors="replace")
    found = re.findall(r"##contig=<(?=.*?\bID=([^,>]+)).*?\blength=([1-9]\d*)", header)
    is_plinks = "##source=PLINK" in header  # which gives the last variant's place as the length
    return [] if is_plinks else [(chrom, int(length)) for chrom, length in found]


def _is_header(cells: list[str]) -> bool:
    names = set(map(column_name, cells))
    return names.issuperset(_VCF_COLUMNS) or not names.isdisjoint(PAIR_COLUMNS[1:])


def _of_rows(rows: Iterator[Row], path: StrPath) -> Iterator[Allele]:
    head = list(islice(rows, MAX_TITLE_LINES + 1))
    top = next((i for i, row in enumerate(head) if _is_header(row.cells)), None)
    if top is None:  # as `bcftools view -H` leaves a VCF
        if head and not (len(cells := head[0].cells) >= 5 and cells[1].isdecimal()):
            raise InputError(f"is neither a header nor a VCF record. {_GIVE}", path, head[0].line)
        yield from _of_records(chain(head, rows), list(range(len(_VCF_COLUMNS))), path)
        return
    for title in head[:top]:
        log.warning("%s, line %d: skipped as a title.", path, title.line)
    header, names = head[top], list(map(column_name, head[top].cells))
    body = data_rows(chain(head[top + 1 :], rows), header, path)
    if set(names).isdisjoint(PAIR_COLUMNS[1:]):
        yield from _of_records(body, list(map(names.index, _VCF_COLUMNS)), path)
        return
    for name in PAIR_COLUMNS:
        if names.count(name) != 1:
            message = f"needs one column {name!r}, and has {names.count(name)}. Mend the header."
            raise InputError(message, path, header.line)
    yield from _of_pairs(body, list(map(names.index, PAIR_COLUMNS)), path)


def _of_pairs(rows: Iterable[Row], columns: list[int], path: StrPath) -> Iterator[Allele]:
    with Faults() as faults:
        for line, cells in rows:
            name, ref, alt = (cells[at] if at < len(cells) else "" for at in columns)
            try:
                if not (name and ref and alt):
                    raise InputError("needs an id and two sequences. Fill them in.")
                if (ref + alt).strip(_LETTERS):
                    encode(ref + alt)
                ref, alt = ref.replace("-", ""), alt.replace("-", "")  # the gaps of an alignment
                if not (ref and alt):
                    raise InputError("has an allele with no base. Give each with its flanks.")
            except InputError as error:
                faults.add(InputError(str(error), path, line))
            else:
                yield Allele(name, ref, alt)


def _of_records(rows: Iterable[Row], columns: list[int], path: StrPath) -> Iterator[Allele]:
    needed = max(columns) + 1
    with Faults() as faults:
        for line, cells in rows:
            if len(cells) < needed:
                fault = f"has only {len(cells)} fields. Give CHROM, POS, ID, REF and ALT."
            else:
                chrom, place, name, ref, alts = (cells[at] for at in columns)
                if (position := whole_number(place)) is None or not chrom:
                    fault = f"has the place {chrom[:30]}:{place[:20]}. Give POS as a whole number."
                elif not ref or ref.strip(_LETTERS) or ref in "-.":
                    fault = f"has the REF {ref[:20]!r}. Give bases, and anchor an indel on one."
                else:
                    yield from _split(chrom, position, name, ref, alts.split(","))
                    continue
            faults.add(InputError(fault, path, line))


def _split(chrom: str, position: int, name: str, ref: str, alts: Iterable[str]) -> Iterator[Allele]:
    for alt in map(str.strip, alts):
        known = name if name.strip(".") else f"{chrom}:{position}:{ref}:{alt}"
        yield Allele(known, ref, alt, chrom, position)


def _of_bcf(path: StrPath) -> Iterator[Allele]:
    import pysam

    pysam.set_verbosity(0)
    try:
        with pysam.VariantFile(str(Path(path).absolute()), drop_samples=True) as records:
            for each in records:
                yield from _split(
                    each.chrom, each.pos, each.id or "", each.ref or "N", each.alts or ["."]
                )
    except (OSError, ValueError):
        raise InputError(f"is cut short, or is neither text nor BCF. {_GIVE}", path) from None
