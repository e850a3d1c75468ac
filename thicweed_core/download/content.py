"""Whether a file holds what it is wanted for."""

from collections.abc import Callable
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.genes import read_start_sites
from thicweed_core.io.peaks import read_blacklist, read_peaks
from thicweed_core.io.text import open_bytes
from thicweed_core.io.tracks import open_track


def check_unpacks(path: StrPath) -> None:
    """Compressed files carry their own checksum, which is tested by reading to the end."""
    if not Path(path).stat().st_size:
        raise InputError("is empty.", path)
    with open_bytes(path) as stream:
        while stream.read(1 << 22):
            pass


def _check_genome(path: StrPath) -> None:
    with open_bytes(path) as stream:
        if b">" not in stream.read(1 << 12):
            raise InputError("is not a FASTA file. Give the genome as FASTA.", path)


def _check_track(path: StrPath) -> None:
    with open_track(path):
        pass


_CHECKS: dict[str, Callable[[StrPath], object]] = {
    "fasta": read_fasta,
    "genome": _check_genome,
    "genes": read_start_sites,
    "blacklist": read_blacklist,
    "track": _check_track,
    "file": check_unpacks,
}


def check_content(path: StrPath, kind: str, coordinates: str = "auto") -> None:
    """`kind` is peaks, fasta, genome, genes, blacklist or track, or else just file."""
    if kind == "peaks":
        read_peaks(path, coordinates)
    else:
        _CHECKS[kind](path)
