"""The DNA that a scan covers: sequences, a genome, or regions of a genome."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from pyfaidx import Fasta

from thicweed_core.base.cache import default_cache
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.regions import Region
from thicweed_core.base.sequences import encode
from thicweed_core.io.peaks.reader import read_blacklist
from thicweed_core.sequences.index import chromosome_lengths, open_genome, read_spans
from thicweed_core.sequences.names import genome_names
from thicweed_core.sequences.packings import looks_like_genome
from thicweed_core.sequences.unpack import unpack_genome

log = logging.getLogger(__name__)


class Stretch(NamedTuple):
    """`[start, end)` of a sequence. `read` gives any span of that, less what is past its end."""

    name: str
    start: int
    end: int
    read: Callable[[int, int], NDArray[np.uint8]]
    strand: str = "+"  # that a model of one strand reads; "." is both
    first: int = 0  # the least place that can be read


@contextmanager
def open_stretches(
    source: StrPath | Iterable[str] | None, genome: StrPath | None, cache: StrPath | None = None
) -> Iterator[list[Stretch]]:
    """With a genome, `source` is a file of regions, or None for all of it."""
    if source is not None and not isinstance(source, str | PathLike):
        if genome:
            raise InputError("Sequences need no genome. Leave it out, or give a file of regions.")
        texts = enumerate(source, 1)
        yield [Stretch(str(n), 0, len(text), partial(_slice, text)) for n, text in texts]
    elif genome:
        if source and Path(source).is_file() and looks_like_genome(source):
            raise InputError("holds sequences, which need no genome. Leave that out.", source)
        with open_genome(genome, cache or default_cache()) as fasta:
            yield _regions(fasta, source) if source else _whole(fasta)
    elif source:
        if Path(source).is_file() and not looks_like_genome(source):
            message = "is not a FASTA file. If it holds regions, give their genome as --genome."
            raise InputError(message, source)
        with TemporaryDirectory() as scratch:  # the cache would keep a copy of every such file
            unpack_genome(source, copy := Path(scratch, "dna.fa"), Path(scratch, "dna.fa.fai"))
            with Fasta(str(copy), as_raw=True, build_index=False, rebuild=False) as fasta:
                yield _whole(fasta)
    else:
        raise InputError(
            "There is nothing to scan. Give sequences, a genome, or both with regions."
        )


def read_clipped(genome: Fasta, chrom: str, start: int, end: int) -> str:
    span = Region(chrom, max(start, 0), min(end, genome.faidx.index[chrom].rlen))
    return next(read_spans(genome, [span])).decode("ascii", "replace")


def _codes(genome: Fasta, chrom: str, start: int, end: int) -> NDArray[np.uint8]:
    return encode(read_clipped(genome, chrom, start, end))


def _slice(text: str, start: int, end: int) -> NDArray[np.uint8]:
    return encode(text[start:end])


def _whole(genome: Fasta) -> list[Stretch]:
    lengths = chromosome_lengths(genome).items()
    return [Stretch(name, 0, end, partial(_codes, genome, name)) for name, end in lengths]


def _regions(genome: Fasta, path: StrPath) -> list[Stretch]:
    """Those that overlap or touch are joined, so that no site is listed twice or cut in two."""
    given, lengths = read_blacklist(path), chromosome_lengths(genome)
    names = genome_names(((chrom, 0) for chrom in given), lengths, path)
    spans = sorted((name, *span) for chrom, name in names.items() for span in given[chrom])
    inside = [span for span in spans if span[1] < lengths[span[0]]]
    if lost := sum(map(len, given.values())) - len(inside):
        log.warning(
            f"{path}: {lost:,} regions are not scanned: they lie on a chromosome that the genome "
            "lacks, or beyond its end."
        )
    joined: list[Stretch] = []
    for name, start, end in inside:
        end = min(end, lengths[name])
        if joined and joined[-1].name == name and start <= joined[-1].end:
            joined[-1] = joined[-1]._replace(end=max(end, joined[-1].end))
        else:
            joined.append(Stretch(name, start, end, partial(_codes, genome, name)))
    return joined
