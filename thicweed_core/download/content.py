"""Whether a file holds what it is wanted for."""

from collections.abc import Callable, Sequence
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.genes import read_start_sites
from thicweed_core.io.peaks.reader import read_blacklist, read_peak_file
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


def _check_genome(path: StrPath) -> None:
    if not looks_like_genome(path):
        raise InputError("is not a genome. Give FASTA, an archive of FASTA files, or 2bit.", path)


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


def check_content(
    path: StrPath, kind: str, coordinates: str = "auto", columns: Sequence[str | None] = ()
) -> None:
    """`kind` is peaks, fasta, genome, genes, blacklist or track, or else just file.

    `coordinates` and `columns`, the fields of `Named`, say how to read peaks.
    """
    if kind == "peaks":
        read_peak_file(path, coordinates, Named(*columns))
    else:
        _CHECKS[kind](path)
