"""Transcription start sites from refGene, GTF, GFF3 or BED, told apart by their content."""

import logging
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple
from urllib.parse import unquote

from pybedtools import Interval

from thicweed_core.base.errors import Faults, InputError, StrPath
from thicweed_core.io.gff import attributes
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import MAX_TITLE_LINES, Row, data_rows, read_rows

log = logging.getLogger(__name__)

_STRANDS = {"+", "-", ".", "?"}
_SIGNS = {1: "+", -1: "-"}  # Ensembl's strands
_MAX_COORDINATE = 2**31 - 1
_FORMATS = "Give refGene, GTF, GFF3, or BED with the strand in column 6."

_TRANSCRIPT = re.compile(r".*(rna|transcript|gene_segment)")
_PARTS = {"exon", "cds", "utr", "5utr", "3utr", "five_prime_utr", "three_prime_utr"}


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
        return _count_numbers([cells[self.start], cells[self.end]]) if self.strand_in(cells) else 0

    def strand_in(self, cells: list[str]) -> str:
        """Empty if the row has none, or is too short."""
        text = cells[self.strand] if len(cells) >= self.columns else ""
        return (
            text if text in _STRANDS else _SIGNS.get(whole_number(text) or 0, "") * (self is _BED)
        )


_GFF = _Layout("GTF or GFF3", 0, 3, 4, 6, 9)
_BED = _Layout("BED", 0, 1, 2, 5, 6)
_REFGENE = _Layout("refGene", 2, 4, 5, 3, 6)  # refFlat has the symbol in place of the bin
_GENEPRED = _Layout("refGene", 1, 3, 4, 2, 5)  # refGene without the bin
_LAYOUTS = (_GFF, _BED, _REFGENE, _GENEPRED)

_Feature = tuple[Row, Interval]


def read_start_sites(path: StrPath) -> dict[str, list[StartSite]]:
    """Each chromosome's distinct start sites, by position, plus strand first, then by name."""
    layout, rows = _open_table(path)
    with Faults() as faults:
        features = _features(rows, layout, path, faults)
        genes = list(
            _gff_genes(features, path, faults) if layout is _GFF else _table_genes(features, layout)
        )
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
            return layout, data_rows(chain([row], rows), header, path)
        # A title or a header may come first, but a faulty row of data is never passed over.
        if skipped > MAX_TITLE_LINES or _count_numbers(row.cells[1:]) >= 2:
            raise InputError(f"is not a gene with a strand. {_FORMATS}", path, row.line)
        header = row
    raise InputError(f"has no genes. {_FORMATS}", path)


def _count_numbers(cells: list[str]) -> int:
    return sum(map(looks_numeric, cells))


def _features(
    rows: Iterable[Row], layout: _Layout, path: StrPath, faults: Faults
) -> Iterator[_Feature]:
    for row in rows:
        if layout is _GFF and row.cells[0].startswith(">"):  # GFF3 may end with sequence
            return
        if not layout.strand_in(row.cells):
            message = (
                f"is not {layout.format} like the rows above, with + or - in column "
                f"{layout.strand + 1} of at least {layout.columns}. Mend or remove the row."
            )
            faults.add(InputError(message, path, row.line))
        elif layout is not _GFF or _is_of_a_gene(row.cells[2].lower()):
            try:
                yield row, _interval(row.cells, layout, path, row.line)
            except InputError as error:
                faults.add(error)


def _is_of_a_gene(feature: str) -> bool:
    return feature in _PARTS or feature.endswith("gene") or bool(_TRANSCRIPT.fullmatch(feature))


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
    return Interval(cells[layout.chrom], start, end, strand=layout.strand_in(cells))


def _coordinate(text: str, path: StrPath, number: int) -> int:
    value = whole_number(text)
    if value is None or value < 0:
        raise InputError(f"{text!r} is not a coordinate. Give a plain whole number.", path, number)
    if value > _MAX_COORDINATE:
        message = f"{text} passes the limit of {_MAX_COORDINATE:,} for genes. Leave the gene out."
        raise InputError(message, path, number)
    return value


def _table_genes(features: Iterable[_Feature], layout: _Layout) -> Iterator[tuple[Interval, str]]:
    for (_, cells), interval in features:
        if layout is _BED:
            name = cells[3]
        elif len(cells) > (symbol := layout.chrom + 10) and cells[symbol]:
            name = cells[symbol]
        else:
            name = cells[1] if layout is _REFGENE and cells[0].isdigit() else cells[0]
        yield interval, name


def _gff_genes(
    features: Iterable[_Feature], path: StrPath, faults: Faults
) -> Iterator[tuple[Interval, str]]:
    """Transcripts, as declared or as spanned by their exons, and genes that have no transcript."""
    genes, transcripts = [], []
    spans: dict[tuple[str, tuple[str, ...], str], tuple[Interval, dict[str, str]]] = {}
    declared: set[tuple[str, str]] = set()
    for (number, cells), interval in features:
        chrom, feature, tags = cells[0], cells[2].lower(), attributes(cells)
        if feature in _PARTS:
            if not (owners := tags.get("transcript_id") or _parent(tags) or tags.get("ID")):
                message = "names no transcript. Give it a transcript_id or a Parent in column 9."
                faults.add(InputError(message, path, number))
                continue
            span, _ = spans.setdefault(
                (chrom, tuple(owners.split(",")), cells[6]), (interval, tags)
            )
            span.start, span.end = min(span.start, interval.start), max(span.end, interval.end)
        elif feature.endswith("gene"):
            genes.append((interval, tags))
        else:
            transcripts.append((interval, tags))
            declared.add((chrom, tags.get("ID") or tags.get("transcript_id") or str(number)))

    symbols = {(gene.chrom, _gene_id(tags)): _name(tags) for gene, tags in genes}
    # A mature miRNA is cut from its parent transcript, so its first base is no start site.
    found = [(t, tags) for t, tags in transcripts if declared.isdisjoint(_parents(t, tags))]
    found += _undeclared(spans, declared | symbols.keys())
    for transcript, tags in found:
        names = filter(None, map(symbols.get, _parents(transcript, tags)))
        yield transcript, next(names, "") or _name(tags)
    with_transcript = {
        parent for transcript, tags in found for parent in _parents(transcript, tags)
    }
    for gene, tags in genes:
        if not _gene_id(tags) or (gene.chrom, _gene_id(tags)) not in with_transcript:
            yield gene, _name(tags)


def _undeclared(
    spans: dict[tuple[str, tuple[str, ...], str], tuple[Interval, dict[str, str]]],
    known: set[tuple[str, str]],
) -> list[tuple[Interval, dict[str, str]]]:
    """Transcripts that only their parts tell of. A part with a known parent tells of no other."""
    whole: dict[tuple[str, str, str], tuple[Interval, dict[str, str]]] = {}
    for (chrom, owners, strand), (part, tags) in spans.items():
        if known.isdisjoint((chrom, owner) for owner in owners):
            for owner in owners:
                fresh = Interval(chrom, part.start, part.end, strand=strand)
                span, _ = whole.setdefault((chrom, owner, strand), (fresh, tags))
                span.start, span.end = min(span.start, part.start), max(span.end, part.end)
    return list(whole.values())


def _parents(feature: Interval, tags: dict[str, str]) -> list[tuple[str, str]]:
    return [(feature.chrom, parent) for parent in _parent(tags).split(",")]


def _parent(tags: dict[str, str]) -> str:
    return tags.get("Parent") or tags.get("gene_id", "")


def _gene_id(tags: dict[str, str]) -> str:
    return tags.get("ID") or tags.get("gene_id", "")


def _name(tags: dict[str, str]) -> str:
    keys = ("gene_name", "gene", "Name", "gene_id", "ID", "Parent", "transcript_id")
    return unquote(next((tags[key] for key in keys if tags.get(key)), ""))
