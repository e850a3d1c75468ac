"""GFF and GTF rows as a table of peaks, with a column for each attribute."""

import re
from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import unquote

from thicweed_core.io.numbers import looks_numeric
from thicweed_core.io.table import Row

_FIELDS = ["seqid", "source", "type", "start", "end", "score", "strand", "phase"]
_GENE_PARTS = {"exon", "cds", "transcript", "mrna"}
_ATTRIBUTE = re.compile(r"""(?:^|;)\s*([\w.-]+)[=\s]\s*("[^"]*"|[^;]*)""")


def is_gff(cells: Sequence[str]) -> bool:
    """One coordinate is enough, so that a faulty first row is not taken for a title."""
    if (
        len(cells) < 7
        or cells[6] not in ("+", "-", ".", "?")
        or any(map(looks_numeric, cells[1:3]))
    ):
        return False
    return any(map(looks_numeric, cells[3:5]))


def holds_genes(sample: Sequence[Row]) -> bool:
    return any(row.cells[2].lower() in _GENE_PARTS for row in sample if is_gff(row.cells))


def attributes(cells: Sequence[str]) -> dict[str, str]:
    text = ";".join(cells[8:])  # a file saved with semicolons is split inside column 9 too
    return {key: value.strip().strip('"') for key, value in _ATTRIBUTE.findall(text)}


def as_table(sample: Sequence[Row], rows: Iterable[Row]) -> tuple[list[str], Iterator[Row]]:
    """The headings, with the attributes that `sample` has, and the rows under them."""
    found = dict.fromkeys(key for row in sample for key in attributes(row.cells))
    keys = [key for key in found if key.lower() not in ("start", "end")][:50]

    def spread(row: Row) -> Row:
        tags = attributes(row.cells)
        fields = (row.cells + [""] * 8)[:8]
        return Row(row.line, fields + [unquote(tags.get(key, "")) for key in keys])

    return _FIELDS + keys, map(spread, rows)
