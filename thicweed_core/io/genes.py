"""Transcription start sites from refGene, GTF, GFF3 or BED, told apart by their content."""

import csv
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, product
from typing import NamedTuple
from urllib.parse import unquote

from pybedtools import Interval

from thicweed_core.errors import InputError, StrPath
from thicweed_core.io.text import numbered_lines

log = logging.getLogger(__name__)

_COMMENT = re.compile(r'[\s,;"]*(#|$|(track|browser)\b)', re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?\d[\d,.\s]*(e[+-]?\d+)?", re.IGNORECASE)  # or an attempt at one
_STRANDS = {"+", "-", ".", "?"}
_MAX_COORDINATE = 2**31 - 1
_MAX_TITLE_LINES = 20
_FORMATS = "Give refGene, GTF, GFF3, or BED with the strand in column 6."

_TRANSCRIPT = re.compile(r".*(rna|transcript|gene_segment)")
_PARTS = {"exon", "cds", "utr", "5utr", "3utr", "five_prime_utr", "three_prime_utr"}
_ATTRIBUTE = re.compile(
    r"""(?:^|;)\s*(ID|Parent|Name|gene|gene_id|gene_name|transcript_id)[=\s]\s*("[^"]*"|[^;]*)"""
)


class StartSite(NamedTuple):
    position: int  # of the first transcribed base, 0-based
    reverse: bool
    gene: str


class _Layout(NamedTuple):
    """Which column holds what."""

    format: str
    chrom: int
    start: int
    end: int
    strand: int
    columns: int  # the fewest that a row may have

    def coordinates(self, cells: list[str]) -> int:
        """How many of the two coordinates are in place, given that the strand is."""
        if len(cells) < self.columns or cells[self.strand] not in _STRANDS:
            return 0
        return sum(bool(_NUMBER.fullmatch(cells[column])) for column in (self.start, self.end))


_GFF = _Layout("GTF or GFF3", 0, 3, 4, 6, 9)
_BED = _Layout("BED", 0, 1, 2, 5, 6)
_REFGENE = _Layout("refGene", 2, 4, 5, 3, 6)  # refFlat has the symbol in place of the bin
_GENEPRED = _Layout("refGene", 1, 3, 4, 2, 5)  # refGene without the bin
_LAYOUTS = (_GFF, _BED, _REFGENE, _GENEPRED)

_Row = tuple[int, list[str]]
_Locate = Callable[[int, list[str]], Interval]


def read_start_sites(path: StrPath) -> dict[str, list[StartSite]]:
    """Each chromosome's distinct start sites, by position, plus strand first, then by name."""
    layout, rows = _open_table(path)

    def locate(number: int, cells: list[str]) -> Interval:
        return _interval(cells, layout, path, number)

    genes = _gff_genes(rows, locate, path) if layout is _GFF else _table_genes(rows, locate, layout)
    sites: dict[str, set[StartSite]] = {}
    unstranded = 0
    for gene, name in genes:
        if gene.strand not in ("+", "-"):
            unstranded += 1
            continue
        reverse = gene.strand == "-"
        site = StartSite(gene.end - 1 if reverse else gene.start, reverse, name)
        sites.setdefault(gene.chrom, set()).add(site)
    if not sites:
        raise InputError(f"has no gene or transcript with a strand. {_FORMATS}", path)
    if unstranded:
        log.warning(f"{path}: left out {unstranded:,} genes with no strand, and so no known start.")
    return {chrom: sorted(found) for chrom, found in sites.items()}


def _open_table(path: StrPath) -> tuple[_Layout, Iterator[_Row]]:
    """Find the first row of data, which decides the format and the delimiter."""
    lines = _data_lines(path)
    for skipped, (number, line) in enumerate(lines):
        splits = {mark: _split(line, mark) for mark in ("\t" if "\t" in line.strip() else ",; ")}
        delimiter, layout = max(
            product(splits, _LAYOUTS), key=lambda pair: pair[1].coordinates(splits[pair[0]])
        )
        if layout.coordinates(splits[delimiter]):
            return layout, _rows(chain([(number, line)], lines), delimiter, layout, path)
        # A title or a header may come first, but a faulty row of data is never passed over.
        if skipped == _MAX_TITLE_LINES or any(map(_looks_like_data, splits.values())):
            raise InputError(f"is not a gene with a strand. {_FORMATS}", path, number)
    raise InputError(f"has no genes. {_FORMATS}", path)


def _data_lines(path: StrPath) -> Iterator[tuple[int, str]]:
    for number, line in numbered_lines(path):
        if line.startswith("##FASTA"):  # GFF3 may end with the genome's sequence
            return
        if not _COMMENT.match(line):
            yield number, line


def _looks_like_data(cells: list[str]) -> bool:
    return sum(bool(_NUMBER.fullmatch(cell)) for cell in cells[1:]) >= 2


def _split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return line.split()
    if line.startswith('"') or f'{delimiter}"' in line:  # quoted by a spreadsheet or by R
        try:
            return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]
        except csv.Error:
            pass
    return [cell.strip() for cell in line.split(delimiter)]


def _rows(
    lines: Iterable[tuple[int, str]], delimiter: str, layout: _Layout, path: StrPath
) -> Iterator[_Row]:
    for number, line in lines:
        cells = _split(line, delimiter)
        if len(cells) < layout.columns or cells[layout.strand] not in _STRANDS:
            raise InputError(
                f"is not {layout.format} like the rows above, with + or - in column "
                f"{layout.strand + 1} of at least {layout.columns}. Mend or remove the row.",
                path,
                number,
            )
        if layout is _GFF:  # attributes may hold the delimiter
            cells[8:] = [delimiter.join(cells[8:])]
        yield number, cells


def _interval(cells: list[str], layout: _Layout, path: StrPath, number: int) -> Interval:
    start, end = (_coordinate(cells[i], path, number) for i in (layout.start, layout.end))
    start -= layout is _GFF  # GTF and GFF3 count from 1
    if not 0 <= start < end:
        raise InputError(
            f"{cells[layout.start]} to {cells[layout.end]} is not a span in {layout.format}. "
            "Mend or remove the row.",
            path,
            number,
        )
    return Interval(cells[layout.chrom], start, end, strand=cells[layout.strand])


def _coordinate(text: str, path: StrPath, number: int) -> int:
    try:
        value = float(text.replace(",", "") if re.fullmatch(r"\d+(,\d{3})+", text) else text)
    except ValueError:
        value = -1.0
    if not (value.is_integer() and 0 <= value <= _MAX_COORDINATE):
        raise InputError(f"{text!r} is not a coordinate. Give a whole number.", path, number)
    return int(value)


def _table_genes(
    rows: Iterable[_Row], locate: _Locate, layout: _Layout
) -> Iterator[tuple[Interval, str]]:
    for number, cells in rows:
        if layout is _BED:
            name = cells[3]
        elif len(cells) > (symbol := layout.chrom + 10) and cells[symbol]:
            name = cells[symbol]
        else:
            name = cells[1] if layout is _REFGENE and cells[0].isdigit() else cells[0]
        yield locate(number, cells), name


def _gff_genes(
    rows: Iterable[_Row], locate: _Locate, path: StrPath
) -> Iterator[tuple[Interval, str]]:
    """Transcripts, as declared or as spanned by their exons, and genes that have no transcript."""
    genes, transcripts = [], []
    spans: dict[tuple[str, str, str], tuple[Interval, dict[str, str]]] = {}
    declared: set[tuple[str, str]] = set()
    for number, cells in rows:
        chrom, feature = cells[0], cells[2].lower()
        if feature in _PARTS:
            tags = _attributes(cells[8])
            if not (owners := tags.get("transcript_id") or _parent(tags) or tags.get("ID")):
                message = "names no transcript. Give it a transcript_id or a Parent in column 9."
                raise InputError(message, path, number)
            for owner in owners.split(","):
                if (chrom, owner) not in declared:
                    part, key = locate(number, cells), (chrom, owner, cells[6])
                    span, _ = spans.setdefault(key, (part, tags))
                    span.start, span.end = min(span.start, part.start), max(span.end, part.end)
        elif feature.endswith("gene"):
            genes.append((locate(number, cells), _attributes(cells[8])))
        elif _TRANSCRIPT.fullmatch(feature):
            tags = _attributes(cells[8])
            transcripts.append((locate(number, cells), tags))
            declared.add((chrom, tags.get("ID") or tags.get("transcript_id") or str(number)))

    symbols = {(gene.chrom, _gene_id(tags)): _name(tags) for gene, tags in genes}
    # A mature miRNA is cut from its parent transcript, so its first base is no start site.
    found = [(t, tags) for t, tags in transcripts if (t.chrom, tags.get("Parent")) not in declared]
    found += [
        (span, tags)
        for (chrom, owner, _), (span, tags) in spans.items()
        if (chrom, owner) not in declared and (chrom, owner) not in symbols
    ]
    for transcript, tags in found:
        yield transcript, symbols.get((transcript.chrom, _parent(tags))) or _name(tags)
    with_transcript = {(transcript.chrom, _parent(tags)) for transcript, tags in found}
    for gene, tags in genes:
        if not _gene_id(tags) or (gene.chrom, _gene_id(tags)) not in with_transcript:
            yield gene, _name(tags)


def _attributes(text: str) -> dict[str, str]:
    return {key: value.strip().strip('"') for key, value in _ATTRIBUTE.findall(text)}


def _parent(tags: dict[str, str]) -> str:
    return tags.get("Parent") or tags.get("gene_id", "")


def _gene_id(tags: dict[str, str]) -> str:
    return tags.get("ID") or tags.get("gene_id", "")


def _name(tags: dict[str, str]) -> str:
    keys = ("gene_name", "gene", "Name", "gene_id", "ID", "Parent", "transcript_id")
    return unquote(next((tags[key] for key in keys if tags.get(key)), ""))
