"""The file of peaks in repeats, which lies beside the FASTA file that they were left out of."""

from collections.abc import Mapping
from pathlib import Path

from thicweed_core.base.errors import StrPath
from thicweed_core.base.regions import Region
from thicweed_core.io.fasta import write_fasta
from thicweed_core.io.files import checksum


def repeats_path(fasta: Path) -> Path:
    return fasta.with_suffix(".in_repeats.fa")


def write_repeats(path: StrPath, texts: Mapping[Region, str], fasta: StrPath) -> None:
    """The first header has the checksum of `fasta`, so that they are never taken for another's."""
    headers = list(map(str, texts))
    headers[:1] = [header + _mark(fasta) for header in headers[:1]]
    write_fasta(path, headers, texts.values())


def repeats_beside(fasta: Path) -> Path | None:
    """The peaks that were left out of just these sequences, if there are any."""
    if not (path := repeats_path(fasta)).is_file():
        return None
    with path.open("rb") as handle:
        return path if _mark(fasta).encode() in handle.readline(4096) else None


def _mark(fasta: StrPath) -> str:
    return f" left_out_of={checksum(fasta)}"
