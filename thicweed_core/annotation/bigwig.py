"""bigWig files, read safely past chromosome ends."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyBigWig
from numpy.typing import NDArray

from thicweed_core.annotation.sites import shared_chromosomes
from thicweed_core.errors import InputError, StrPath
from thicweed_core.io.bigbed import BIGWIG
from thicweed_core.io.text import DAMAGED

log = logging.getLogger(__name__)

_MITOCHONDRIA = {"chrm", "chrmt", "m", "mt"}


@contextmanager
def open_bigwig(path: StrPath) -> Iterator[Any]:
    """Open a local bigWig, turning pyBigWig's one vague error into the cause."""
    try:
        with Path(path).open("rb") as handle:
            magic = handle.read(len(BIGWIG))
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.", path) from None
    if magic != BIGWIG:
        raise InputError(
            "is not a bigWig file. Unpack it if it is compressed, or convert it with UCSC's "
            "bedGraphToBigWig or wigToBigWig.",
            path,
        )
    try:
        # An absolute path is never taken for a URL.
        with pyBigWig.open(str(Path(path).absolute())) as bigwig:
            yield bigwig
    except RuntimeError:
        raise InputError(DAMAGED, path) from None


def check_assembly(path: StrPath, genome_lengths: Mapping[str, int]) -> None:
    """Refuse a bigWig whose chromosomes are not the genome's, by name or by length."""
    with open_bigwig(path) as bigwig:
        lengths = bigwig.chroms()
    for ours, theirs in shared_chromosomes(genome_lengths, lengths, path).items():
        if lengths[theirs] == genome_lengths[ours]:
            continue
        clash = (
            f"its {theirs} has {lengths[theirs]:,} bases, but the genome's {ours} has "
            f"{genome_lengths[ours]:,}"
        )
        # Editions of one assembly, such as hg19 and GRCh37, differ in their mitochondrion.
        if ours.lower() not in _MITOCHONDRIA:
            raise InputError(f"{clash}. Use a track made for the same assembly.", path)
        log.warning(f"{path}: {clash}, so signal there may be shifted.")


def read_bases(
    bigwig: Any, chrom: str, start: int, end: int, *, gaps_are_zero: bool
) -> NDArray[np.float32]:
    """One value per base of `[start, end)`. Bases off the chromosome are always NaN."""
    values = np.full(end - start, np.nan, np.float32)
    first, last = max(start, 0), min(end, bigwig.chroms(chrom))
    if first < last:
        inside = values[first - start : last - start]
        inside[:] = bigwig.values(chrom, first, last, **({"numpy": True} if pyBigWig.numpy else {}))
        if gaps_are_zero:
            inside[np.isnan(inside)] = 0
        inside[np.isinf(inside)] = np.nan
    return values
