"""The DNA that a scan covers: sequences, a genome, or regions of a genome."""

import logging
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import pairwise
from os import PathLike
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyfaidx import Fasta

from thicweed_core.base.cache import default_cache
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.regions import PlacedId, Region, parse_region
from thicweed_core.base.sequences import COMPLEMENT, encode
from thicweed_core.io.peaks.reader import read_regions
from thicweed_core.sequences.index import chromosome_lengths, open_genome, read_spans
from thicweed_core.sequences.names import genome_names
from thicweed_core.sequences.packings import looks_like_genome
from thicweed_core.sequences.unpack import fasta_parts

log = logging.getLogger(__name__)


class Stretch(NamedTuple):
    """`[start, end)` of a sequence. `read` gives any span of that, less what is past its end."""

    name: str
    start: int
    end: int
    read: Callable[[int, int], NDArray[np.uint8]]
    strand: str = "+"  # that a model of one strand reads
    first: int = 0  # the least place that can be read


@contextmanager
def open_stretches(
    source: StrPath | Iterable[str] | None,
    genome: StrPath | None,
    cache: StrPath | None,
    stranded: bool,
) -> Iterator[list[Stretch]]:
    """With a genome, `source` is a file of regions, or None for all of it. A file's are sorted."""
    if source is not None and not isinstance(source, str | PathLike):
        if genome:
            raise InputError("Sequences need no genome. Leave it out, or give a file of regions.")
        yield [_given(str(number), text) for number, text in enumerate(source, 1)]
    elif genome:
        if source and Path(source).is_file() and looks_like_genome(source):
            raise InputError("holds sequences, which need no genome. Leave that out.", source)
        with open_genome(genome, cache or default_cache()) as fasta:
            yield _regions(fasta, source, stranded)
    elif source:
        if Path(source).is_file() and not looks_like_genome(source):
            message = "is not a FASTA file. If it holds regions, give their genome as --genome."
            raise InputError(message, source)
        with TemporaryFile() as spill:  # as the file may be a whole genome
            yield sorted(_records(source, spill), key=lambda each: each.name)
    else:
        raise InputError("There is nothing to scan. Give sequences, or a genome.")


def read_clipped(genome: Fasta, chrom: str, start: int, end: int) -> str:
    span = Region(chrom, max(start, 0), min(end, genome.faidx.index[chrom].rlen))
    return next(read_spans(genome, [span])).decode("ascii", "replace")


def _codes(genome: Fasta, chrom: str, start: int, end: int) -> NDArray[np.uint8]:
    return encode(read_clipped(genome, chrom, start, end))


def _given(name: str, text: str) -> Stretch:
    return Stretch(name, 0, len(text), lambda start, end: encode(text[start:end]))


def _records(path: StrPath, spill: IO[bytes]) -> Iterator[Stretch]:
    """A sequence whose header names a region lies there."""

    def read(offset: int, region: Region, start: int, end: int) -> NDArray[np.uint8]:
        end = min(end, region.end)
        offset += region.end - end if region.reverse else start - region.start
        codes = np.frombuffer(os.pread(spill.fileno(), end - start, offset), np.uint8)
        return COMPLEMENT[codes[::-1]] if region.reverse else codes

    names, offsets = list[str](), []
    for header, letters in fasta_parts(path):
        if header is not None:
            name, *rest = header.decode(errors="replace").split(None, 1) or [str(len(names) + 1)]
            names.append(PlacedId.of(name, "".join(rest)))
            offsets.append(spill.tell())
        try:
            spill.write(encode(letters.decode(errors="replace")).data)
        except InputError as error:
            raise InputError(f"in {names[-1][:40]!r}, {error}", path) from None
    spill.flush()
    for name, (start, end) in zip(names, pairwise([*offsets, spill.tell()]), strict=True):
        region = parse_region(name, end - start) or Region(str(name), 0, end - start)
        strand = "-" if region.reverse else "+"
        yield Stretch(*region[:3], partial(read, start, region), strand, region.start)


def _regions(genome: Fasta, path: StrPath | None, stranded: bool) -> list[Stretch]:
    """Those that overlap or touch are joined, so that no site is listed twice or cut in two."""
    lengths = chromosome_lengths(genome)
    given = read_regions(path) if path else [(name, 0, end, ".") for name, end in lengths.items()]
    names = genome_names(((chrom, start) for chrom, start, *_ in given), lengths, path or "")
    inside = [each for each in given if each[0] in names and each[1] < lengths[names[each[0]]]]
    if lost := len(given) - len(inside):
        log.warning(f"{path}: {lost:,} regions are not scanned, as the genome lacks their places.")
    joined: list[Stretch] = []
    for name, strand, start, end in sorted(
        (names[chrom], strand, start, min(end, lengths[names[chrom]]))
        for chrom, start, end, strands in inside
        for strand in (strands.replace(".", "+-") if stranded else "+")
    ):
        last = joined[-1] if joined else None
        if last and (last.name, last.strand) == (name, strand) and start <= last.end:
            joined[-1] = last._replace(end=max(end, last.end))
        else:
            joined.append(Stretch(name, start, end, partial(_codes, genome, name), strand))
    return joined
