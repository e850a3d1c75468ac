"""The forms that genomes come in, each as a stream of FASTA: text, tar and zip archives, 2bit."""

import io
import logging
import os
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from xopen import xopen

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.fasta import is_fasta
from thicweed_core.io.text import is_text, open_bytes, open_text

log = logging.getLogger(__name__)

_CHUNK = 1 << 22


def looks_like_genome(path: StrPath) -> bool:
    """From its start alone."""
    if is_text(path):
        return is_fasta(path)
    with suppress(InputError):
        return any(fasta_pieces(path))
    return False


def fasta_pieces(source: StrPath) -> Iterator[bytes]:
    if is_text(source):
        with open_text(source) as text:
            yield from iter(lambda: text.read(_CHUNK).encode(), b"")
        return
    try:
        with open_bytes(source) as stream:
            if tarfile.is_tarfile(source):
                yield from _of_members(_tar_members(stream), source)
            elif zipfile.is_zipfile(source):
                yield from _of_members(_zip_members(stream), source)
            else:
                yield from _of_two_bit(source)
    except (tarfile.TarError, zipfile.BadZipFile, RuntimeError, OSError, ValueError, LookupError):
        message = "is cut short, or is not FASTA, an archive of FASTA files or 2bit. Get it again."
        raise InputError(message, source) from None


def _of_members(members: Iterator[tuple[str, Any]], source: StrPath) -> Iterator[bytes]:
    """Members are only read: nothing is written under a name that the archive gives."""
    for name, member in members:
        with xopen(io.BufferedReader(member), "rb", threads=0) as content:
            if (start := content.read(_CHUNK)).lstrip(b"\xef\xbb\xbf \r\n").startswith(b">"):
                yield b"\n" + start
                yield from iter(lambda: content.read(_CHUNK), b"")
            else:
                log.warning("%s: %s is not FASTA, and is left out.", source, name[:80])


def _tar_members(stream: Any) -> Iterator[tuple[str, Any]]:
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        yield from ((m.name, archive.extractfile(m)) for m in archive if m.isfile())
        stream.seek(archive.offset)
        if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError  # tarfile takes a cut between two members for the end


def _zip_members(stream: Any) -> Iterator[tuple[str, Any]]:
    with zipfile.ZipFile(stream) as archive:
        yield from ((m.filename, archive.open(m)) for m in archive.infolist() if not m.is_dir())


class _StrictFile(io.FileIO):
    """Refuses to read past its end, where Biopython would go on for ever in a damaged file."""

    def read(self, size: Any = -1) -> bytes:
        if self.tell() + int(size) > os.fstat(self.fileno()).st_size:
            raise EOFError
        return super().read(size)


def _of_two_bit(source: StrPath) -> Iterator[bytes]:
    from Bio.SeqIO.TwoBitIO import TwoBitIterator  # slow to import

    with _StrictFile(source) as handle:
        for record in TwoBitIterator(handle):
            yield f"\n>{record.id}\n".encode()
            yield from (bytes(record.seq[at : at + _CHUNK]) for at in range(0, len(record), _CHUNK))
