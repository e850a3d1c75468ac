"""Transcription start sites from refGene, GTF, GFF3 or BED, told apart by their content."""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain, takewhile
from typing import NamedTuple
from urllib.parse import unquote

from thicweed_core.base.errors import InputError, StrPath, parsed
from thicweed_core.io.gff import attributes
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import MAX_TITLE_LINES, Row, data_rows, read_rows

log = logging.getLogger(__name__)

_STRANDS = {"+", "-", ".", "?"}
_SIGNS = {1: "+", -1: "-"}  # Ensembl's strands
_FORMATS = "Give refGene, GTF, GFF3, or BED with the strand in column 6."

_GENE_OR_TRANSCRIPT = re.compile(r".*(gene|rna|transcript|gene_segment)")
_PARTS = {"exon", "cds", "utr", "5utr", "3utr", "five_prime_utr", "three_prime_utr"}
# Attributes of GTF and GFF3, the most telling first.
_GENE_ID, _PARENT = ("ID", "gene_id"), ("Parent", "gene_id")
_OWNER = ("transcript_id", *_PARENT, "ID")
_NAME = ("gene_name", "gene", "Name", "gene_id", "ID", "Parent", "transcript_id")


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
    name: int | None = None  # if a column holds just that
    first_base: int = 0

    def coordinates(self, cells: list[str]) -> int:
        """How many of the two coordinates are in place, given that the strand is."""
        return _count_numbers([cells[self.start], cells[self.end]]) if self.strand_in(cells) else 0

    def strand_in(self, cells: list[str]) -> str:
        """Empty if the row has none, or is too short."""
        text = cells[self.strand] if len(cells) >= self.columns else ""
        if text in _STRANDS:
            return text
        return _SIGNS.get(whole_number(text) or 0, "") if self is _BED else ""


_GFF = _Layout("GTF or GFF3", 0, 3, 4, 6, 9, first_base=1)
_BED = _Layout("BED", 0, 1, 2, 5, 6, name=3)
_REFGENE = _Layout("refGene", 2, 4, 5, 3, 6)  # refFlat has the symbol in place of the bin
_GENEPRED = _Layout("refGene", 1, 3, 4, 2, 5)  # refGene without the bin
_LAYOUTS = (_GFF, _BED, _REFGENE, _GENEPRED)


class _Feature(NamedTuple):
    chrom: str
    strand: str
    position: int  # of its first base on that strand
    kind: str
    tags: dict[str, str]

    def tag(self, *keys: str) -> str:
        """The first of these that it has, or ''."""
        return next(filter(None, map(self.tags.get, keys)), "")

    def named(self, *keys: str) -> list[tuple[str, str]]:
        """The chromosome and the id of each feature that `tag` names."""
        return [(self.chrom, id) for id in self.tag(*keys).split(",") if id]

    def downstream(self) -> int:
        return -self.position if self.strand == "-" else self.position


def read_start_sites(path: StrPath) -> dict[str, list[StartSite]]:
    """Each chromosome's distinct start sites, by position, plus strand first, then by name."""
    layout, rows = _open_table(path)
    rows = takewhile(lambda row: not row.cells[0].startswith(">"), rows)  # GFF3 may end with DNA
    features = filter(None, parsed(lambda row: _feature(row.cells, layout), rows, path))
    genes = _gff_genes(features) if layout is _GFF else ((f, f.tag("Name")) for f in features)
    sites: dict[str, set[StartSite]] = {}
    unstranded = 0
    for gene, name in genes:
        if gene.strand in ("+", "-"):
            site = StartSite(gene.position, gene.strand == "-", name)
            sites.setdefault(gene.chrom, set()).add(site)
        else:
            unstranded += 1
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
        layout = _from_r(header, row) or max(
            _LAYOUTS, key=lambda layout: layout.coordinates(row.cells)
        )
        if layout.coordinates(row.cells):
            return layout, data_rows(chain([row], rows), header, path)
        # A title or a header may come first, but a faulty row of data is never passed over.
        if skipped > MAX_TITLE_LINES or _count_numbers(row.cells[1:]) >= 2:
            raise InputError(f"is not a gene with a strand. {_FORMATS}", path, row.line)
        header = row
    raise InputError(f"has no genes. {_FORMATS}", path)


def _from_r(header: Row | None, row: Row) -> _Layout | None:
    """The layout of a GRanges that R has written, with row names or without."""
    names = [""] * (len(row.cells) - len(header.cells)) + header.cells if header else []
    if not {*names}.issuperset(needed := ("seqnames", "start", "end", "strand")):
        return None
    chrom, start, end, strand = map(names.index, needed)
    name = next((names.index(each) for each in ("symbol", "name", *_NAME) if each in names), 0)
    return _Layout("R's table", chrom, start, end, strand, max(strand, name) + 1, name, 1)


def _count_numbers(cells: list[str]) -> int:
    return sum(map(looks_numeric, cells))


def _feature(cells: list[str], layout: _Layout) -> _Feature | None:
    """None for a row of GFF that is no gene, and no part of one."""
    if not (strand := layout.strand_in(cells)):
        raise InputError(
            f"is not {layout.format} like the rows above, with + or - in column "
            f"{layout.strand + 1} of at least {layout.columns}. Mend or remove the row."
        )
    kind = cells[2].lower() if layout is _GFF else "gene"
    if not (kind in _PARTS or _GENE_OR_TRANSCRIPT.fullmatch(kind)):
        return None
    first, end = _coordinate(cells[layout.start]), _coordinate(cells[layout.end])
    if not 0 <= (start := first - layout.first_base) < end:
        message = f"{first} to {end} is not a span in {layout.format}. Mend or remove the row."
        raise InputError(message)
    tags = attributes(cells) if layout is _GFF else {"Name": _symbol(cells, layout)}
    feature = _Feature(cells[layout.chrom], strand, end - 1 if strand == "-" else start, kind, tags)
    if kind in _PARTS and not feature.tag(*_OWNER):
        raise InputError("names no transcript. Give it a transcript_id or a Parent in column 9.")
    return feature


def _coordinate(text: str) -> int:
    if (value := whole_number(text)) is None or value < 0:
        raise InputError(f"{text!r} is not a coordinate. Give a plain whole number.")
    return value


def _symbol(cells: list[str], layout: _Layout) -> str:
    if layout.name is not None:
        return cells[layout.name]
    if len(cells) > (symbol := layout.chrom + 10) and cells[symbol]:
        return cells[symbol]
    return cells[1] if layout is _REFGENE and cells[0].isdigit() else cells[0]


def _gff_genes(features: Iterable[_Feature]) -> Iterator[tuple[_Feature, str]]:
    """Transcripts, as declared or as their parts tell of them, and genes that have none."""
    genes: list[_Feature] = []
    transcripts: list[_Feature] = []
    first_parts: dict[tuple[str, str, str], _Feature] = {}
    for each in features:
        if each.kind in _PARTS:
            key = each.chrom, each.tag(*_OWNER), each.strand
            first_parts[key] = min(first_parts.get(key, each), each, key=_Feature.downstream)
        else:
            (genes if each.kind.endswith("gene") else transcripts).append(each)
    declared = {id for each in transcripts for id in each.named("ID", "transcript_id")}
    symbols = {id: gene.tag(*_NAME) for gene in genes for id in gene.named(*_GENE_ID)}
    known = declared | symbols.keys()
    undeclared = {  # a part with a known owner tells of no other; of the rest, the last here stays
        (owner, part.strand): part
        for part in sorted(first_parts.values(), key=_Feature.downstream, reverse=True)
        if known.isdisjoint(owners := part.named(*_OWNER))
        for owner in owners
    }
    # A mature miRNA is cut from its parent transcript, so its first base is no start site.
    found = [each for each in transcripts if declared.isdisjoint(each.named(*_PARENT))]
    found += undeclared.values()
    transcribed = {parent for each in found for parent in each.named(*_PARENT)}
    for each in found:
        names = filter(None, map(symbols.get, each.named(*_PARENT)))
        yield each, unquote(next(names, "") or each.tag(*_NAME))
    for gene in genes:
        if transcribed.isdisjoint(gene.named(*_GENE_ID)):
            yield gene, unquote(gene.tag(*_NAME))
