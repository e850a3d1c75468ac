"""Whether a file holds what it is wanted for."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.genes import read_start_sites
from thicweed_core.io.peaks.reader import read_peak_file, read_regions
from thicweed_core.io.peaks.table import Named
from thicweed_core.io.text import open_bytes
from thicweed_core.io.tracks.reader import open_track
from thicweed_core.sequences.packings import looks_like_genome


def check_unpacks(path: StrPath) -> None:
    """Compressed files carry their own checksum, which is tested by reading to the end."""
    if not Path(path).stat().st_size:
        raise InputError("is empty.", path)
    with open_bytes(path) as stream:
        while stream.read(1 << 22):
            pass


def check_content(
    path: StrPath, kind: str, coordinates: str = "auto", columns: Sequence[str | None] = ()
) -> list[tuple[str, int]]:
    """Read a file as `kind`, and return places that a genome must have for it.

    `coordinates` and `columns`, the fields of `Named`, say how to read peaks.
    """
    match kind:
        case "peaks":
            return [(p.chrom, p.start) for p in read_peak_file(path, coordinates, Named(*columns))]
        case "blacklist":
            return [region[:2] for region in read_regions(path)]
        case "genes":
            return [(chrom, 0) for chrom in read_start_sites(path)]
        case "genome" if not looks_like_genome(path):
            raise InputError("is not a genome. Give FASTA, an archive of it, or 2bit.", path)
        case "fasta":
            read_fasta(path)
        case "track":
            with open_track(path):
                pass
        case "file":
            check_unpacks(path)
    return []


@contextmanager
def quietly() -> Iterator[None]:
    """Warnings are left to the job that uses a file."""
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(logging.NOTSET)
