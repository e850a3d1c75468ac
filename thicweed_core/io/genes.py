"""Transcription start sites from refGene, GTF, GFF3 or BED, told apart by their content."""

import logging
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import NamedTuple
from urllib.parse import unquote

from pybedtools import Interval

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import MAX_TITLE_LINES, Row, data_rows, read_rows

log = logging.getLogger(__name__)

_STRANDS = {"+", "-", ".", "?"}
_MAX_COORDINATE = 2**31 - 1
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
        return _count_numbers([cells[self.start], cells[self.end]])


_GFF = _Layout("GTF or GFF3", 0, 3, 4, 6, 9)
_BED = _Layout("BED", 0, 1, 2, 5, 6)
_REFGENE = _Layout("refGene", 2, 4, 5, 3, 6)  # refFlat has the symbol in place of the bin
_GENEPRED = _Layout("refGene", 1, 3, 4, 2, 5)  # refGene without the bin
_LAYOUTS = (_GFF, _BED, _REFGENE, _GENEPRED)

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


def _open_table(path: StrPath) -> tuple[_Layout, Iterator[Row]]:
    """Find the first row of data, which decides the format."""
    rows = read_rows(path)
    header = None
    for skipped, row in enumerate(rows):
        layout = max(_LAYOUTS, key=lambda layout: layout.coordinates(row.cells))
        if layout.coordinates(row.cells):
            return layout, _checked(data_rows(chain([row], rows), header, path), layout, path)
        # A title or a header may come first, but a faulty row of data is never passed over.
        if skipped > MAX_TITLE_LINES or _count_numbers(row.cells[1:]) >= 2:
            raise InputError(f"is not a gene with a strand. {_FORMATS}", path, row.line)
        header = row
    raise InputError(f"has no genes. {_FORMATS}", path)


def _count_numbers(cells: list[str]) -> int:
    return sum(map(looks_numeric, cells))


def _checked(rows: Iterable[Row], layout: _Layout, path: StrPath) -> Iterator[Row]:
    for row in rows:
        if layout is _GFF and row.cells[0].startswith(">"):  # GFF3 may end with sequence
            return
        if len(row.cells) < layout.columns or row.cells[layout.strand] not in _STRANDS:
            raise InputError(
                f"is not {layout.format} like the rows above, with + or - in column "
                f"{layout.strand + 1} of at least {layout.columns}. Mend or remove the row.",
                path,
                row.line,
            )
        yield row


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
    value = whole_number(text)
    if value is None or not 0 <= value <= _MAX_COORDINATE:
        raise InputError(f"{text!r} is not a coordinate. Give a plain whole number.", path, number)
    return value


def _table_genes(
    rows: Iterable[Row], locate: _Locate, layout: _Layout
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
    rows: Iterable[Row], locate: _Locate, path: StrPath
) -> Iterator[tuple[Interval, str]]:
    """Transcripts, as declared or as spanned by their exons, and genes that have no transcript."""
    genes, transcripts = [], []
    spans: dict[tuple[str, str, str], tuple[Interval, dict[str, str]]] = {}
    declared: set[tuple[str, str]] = set()
    for number, cells in rows:
        chrom, feature = cells[0], cells[2].lower()
        if feature in _PARTS:
            tags = _attributes(cells)
            if not (owners := tags.get("transcript_id") or _parent(tags) or tags.get("ID")):
                message = "names no transcript. Give it a transcript_id or a Parent in column 9."
                raise InputError(message, path, number)
            for owner in owners.split(","):
                if (chrom, owner) not in declared:
                    part, key = locate(number, cells), (chrom, owner, cells[6])
                    span, _ = spans.setdefault(key, (part, tags))
                    span.start, span.end = min(span.start, part.start), max(span.end, part.end)
        elif feature.endswith("gene"):
            genes.append((locate(number, cells), _attributes(cells)))
        elif _TRANSCRIPT.fullmatch(feature):
            tags = _attributes(cells)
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


def _attributes(cells: list[str]) -> dict[str, str]:
    text = ";".join(cells[8:])  # a file saved with semicolons is split inside column 9 too
    return {key: value.strip().strip('"') for key, value in _ATTRIBUTE.findall(text)}


def _parent(tags: dict[str, str]) -> str:
    return tags.get("Parent") or tags.get("gene_id", "")


def _gene_id(tags: dict[str, str]) -> str:
    return tags.get("ID") or tags.get("gene_id", "")


def _name(tags: dict[str, str]) -> str:
    keys = ("gene_name", "gene", "Name", "gene_id", "ID", "Parent", "transcript_id")
    return unquote(next((tags[key] for key in keys if tags.get(key)), ""))
