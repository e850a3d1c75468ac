"""Open a genome through the cache, where it is unpacked and indexed once."""

import hashlib
import json
import logging
import os
import re
import warnings
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from filelock import FileLock
from pyfaidx import Faidx, Fasta, FastaIndexingError

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.regions import Region
from thicweed_core.io.files import replacing, write_text
from thicweed_core.io.tsv import read_tsv, write_tsv
from thicweed_core.sequences.unpack import unpack_genome

log = logging.getLogger(__name__)

_CACHE_FORMAT = "v1"
_REGULAR_LINES = re.compile(rb">[!-~][ -~]*\r?\n[ACGTNacgtn]+\r?\n[A-Za-z]+\r?\n")


def open_genome(path: StrPath, cache: StrPath) -> Fasta:
    """Open a genome in any form of `packings`. Nothing is ever written beside it.

    The cache entry belongs to the file's path, and is made again if the file changes.
    Processes that share a cache wait for the one that fills it.
    """
    source = Path(path).resolve()
    if not source.is_file():
        raise InputError("is not a file. Check the path of the genome.", path)
    key = hashlib.sha256(os.fsencode(source)).hexdigest()[:16]
    folder = Path(cache) / "genomes" / _CACHE_FORMAT / key
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "lock"):
        stamp, copy = folder / "source.json", folder / "genome.fa"
        is_filled = stamp.is_file() and (folder / "genome.fai").is_file()
        if not (is_filled and stamp.read_text() == _stamp(source, copy)):
            stamp.unlink(missing_ok=True)  # so that an entry that is cut short is never used
            _fill(source, copy)
            write_text(stamp, _stamp(source, copy))
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Index file")  # `source.json` knows better than times
            return Fasta(
                str(copy if copy.is_file() else source),
                indexname=str(folder / "genome.fai"),
                as_raw=True,
                build_index=False,
                rebuild=False,
            )


def chromosome_lengths(genome: Fasta) -> dict[str, int]:
    return {name: record.rlen for name, record in genome.faidx.index.items()}


def write_lengths(path: StrPath, lengths: Mapping[str, int]) -> None:
    write_tsv(path, {"chrom": list(lengths), "length": list(lengths.values())})


def read_lengths(path: StrPath) -> dict[str, int]:
    table = read_tsv(path)
    return dict(zip(table["chrom"], map(int, table["length"]), strict=True))


def read_spans(genome: Fasta, regions: Iterable[Region]) -> Iterator[bytes]:
    """The plus strand of regions that lie inside their chromosomes. Quicker than `get_seq`."""
    handle = genome.faidx.file.fileno()
    for chrom, start, end, _ in regions:
        record = genome.faidx.index[chrom]
        bases, line = record.lenc, record.lenb  # in a line, without and with its end
        first = start // bases * line + start % bases
        last = (end - 1) // bases * line + (end - 1) % bases
        yield os.pread(handle, last + 1 - first, record.offset + first).translate(None, b"\r\n")


def _stamp(source: Path, copy: Path) -> str:
    status = source.stat()
    facts = {"path": str(source), "bytes": status.st_size, "modified_ns": status.st_mtime_ns}
    facts["changed_ns"] = status.st_ctime_ns  # which, unlike the date, no copy can keep
    return json.dumps(facts | {"unpacked": copy.is_file()}, indent=2) + "\n"


def _fill(source: Path, copy: Path) -> None:
    """Write the index, and beside it a plain `copy` if the source cannot be read as it is."""
    log.info("Indexing %s in %s, once.", source, copy.parent)
    for stale in (copy, *copy.parent.glob(".partial-*")):
        stale.unlink(missing_ok=True)
    with replacing(copy.with_suffix(".fai")) as index:
        if not _index_in_place(source, index):
            with replacing(copy) as scratch:
                unpack_genome(source, scratch, index)


def _index_in_place(source: Path, index: Path) -> bool:
    """A plain file with even lines needs no copy of its gigabytes."""
    with source.open("rb") as handle:
        regular = _REGULAR_LINES.match(handle.read(1 << 16))
    # pyfaidx judges compression by the name.
    if not regular or source.suffix.lower() in (".gz", ".bgz", ".bz2", ".zip"):
        return False
    try:
        Faidx(str(source), indexname=str(index)).close()
    except (FastaIndexingError, ValueError):
        return False
    return True
