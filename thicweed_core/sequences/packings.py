"""The forms that genomes come in, each as a stream of FASTA: text, tar and zip archives, 2bit."""

import io
import logging
import tarfile
import zipfile
from collections.abc import Iterator
from typing import Any

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.text import DAMAGED, as_text, open_bytes, unpacked
from thicweed_core.io.twobit import BYTE_ORDERS, read_two_bit

log = logging.getLogger(__name__)

_CHUNK = 1 << 22
_TWO_BIT = tuple(BYTE_ORDERS)
_ZIP = b"PK\x03\x04"


def looks_like_genome(path: StrPath) -> bool:
    """From its first bytes alone."""
    with open_bytes(path) as stream:
        head = stream.read(1 << 12)
    return head.startswith((*_TWO_BIT, _ZIP)) or _is_tar(head) or b">" in head


def fasta_pieces(source: StrPath) -> Iterator[bytes]:
    with open_bytes(source) as stream:
        head = stream.peek(512)
        if head.startswith(_TWO_BIT):
            yield from _of_two_bit(stream, source)
        elif head.startswith(_ZIP) or _is_tar(head):
            yield from _of_archive(stream, source, is_zip=head.startswith(_ZIP))
        else:
            yield from _of_text(stream, source)


def _is_tar(head: bytes) -> bool:
    return head[257:262] == b"ustar"


def _of_text(stream: Any, source: StrPath) -> Iterator[bytes]:
    if b"\0" not in stream.peek(8)[:8]:
        yield from iter(lambda: stream.read(_CHUNK), b"")
        return
    with as_text(stream, source) as text:  # UTF-16, or not text at all
        yield from iter(lambda: text.read(_CHUNK).encode(errors="replace"), b"")


def _of_archive(stream: Any, source: StrPath, *, is_zip: bool) -> Iterator[bytes]:
    """Members are only read: nothing is written under a name that the archive gives."""
    try:
        for name, member in _zip_members(stream) if is_zip else _tar_members(stream):
            with unpacked(io.BufferedReader(member)) as content:
                if content.peek(16).lstrip(b"\xef\xbb\xbf \r\n").startswith(b">"):
                    yield from _of_text(content, source)
                    yield b"\n"
                else:
                    log.warning("%s: %s is not FASTA, and is left out.", source, name[:80])
    except (tarfile.TarError, zipfile.BadZipFile, RuntimeError, OSError, UnicodeError, IndexError):
        raise InputError(DAMAGED, source) from None


def _tar_members(stream: Any) -> Iterator[tuple[str, Any]]:
    with tarfile.open(fileobj=stream, mode="r:") as archive:
        yield from ((m.name, archive.extractfile(m)) for m in archive if m.isfile())
        stream.seek(archive.offset)
        if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
            raise tarfile.ReadError  # tarfile takes a cut between two members for the end


def _zip_members(stream: Any) -> Iterator[tuple[str, Any]]:
    with zipfile.ZipFile(stream) as archive:
        yield from ((m.filename, archive.open(m)) for m in archive.infolist() if not m.is_dir())


def _of_two_bit(stream: Any, source: StrPath) -> Iterator[bytes]:
    for name, letters in read_two_bit(stream, source):
        yield f"\n>{name}\n".encode()
        yield from (letters[at : at + _CHUNK].tobytes() for at in range(0, len(letters), _CHUNK))
