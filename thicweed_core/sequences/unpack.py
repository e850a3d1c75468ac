"""Rewrite a genome, however it was saved, as plain FASTA with its index."""

import codecs
import re
import string
from collections.abc import Iterator
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_LINE_LENGTH
from thicweed_core.base.sequences import LETTERS
from thicweed_core.sequences.packings import fasta_pieces

_HEADER = re.compile(rb">([^\r\n]*)")
_BLANKS = string.whitespace.encode() + codecs.BOM_UTF8
_LETTERS = (LETTERS + LETTERS.lower()).encode()
_NOT_FASTA = (
    "is not a FASTA file. Give the genome as FASTA, as an archive of FASTA files, or as 2bit."
)


def unpack_genome(source: StrPath, fasta: Path, index: Path) -> None:
    """Put each chromosome on one line, so that the index is known without a second pass."""
    offsets: dict[str, int] = {}
    lengths: dict[str, int] = {}
    with fasta.open("wb") as out:
        for header, text in fasta_parts(source):
            if header is not None:
                name = _name(header, offsets, source)
                out.write(b"\n" * bool(offsets) + f">{name}\n".encode())
                offsets[name], lengths[name] = out.tell(), 0
            lengths[name] += out.write(_bases(text, name, source))
        out.write(b"\n")
    if not any(lengths.values()):
        raise InputError(_NOT_FASTA, source)
    rows = (f"{name}\t{n}\t{offsets[name]}\t{n}\t{n + 1}\n" for name, n in lengths.items() if n)
    index.write_text("".join(rows), encoding="utf-8")


def fasta_parts(source: StrPath) -> Iterator[tuple[bytes | None, bytes]]:
    """Each header with its first letters, and then None with each further piece of them."""
    is_begun = False
    for chunk in _chunks(source):
        continued, *records = _HEADER.split(chunk) if b">" in chunk else [chunk]
        if is_begun:
            yield None, continued.translate(None, _BLANKS)
        elif not records or re.search(rb"(?im)^[ACGTN]{10,}", continued):
            raise InputError(_NOT_FASTA, source)
        for header, text in zip(records[::2], records[1::2], strict=True):
            yield header, text.translate(None, _BLANKS)
        is_begun = True


def _chunks(source: StrPath) -> Iterator[bytes]:
    """Yield pieces that never end inside a header. A line may be a whole chromosome."""
    rest = b""
    for piece in fasta_pieces(source):
        chunk, rest = rest + piece, b""
        start = chunk.find(b">", max(chunk.rfind(b"\n"), chunk.rfind(b"\r")) + 1)
        if start >= 0:
            chunk, rest = chunk[:start], chunk[start:]
        if len(rest) > MAX_LINE_LENGTH:
            message = "has a '>' line that never ends. Put the bases on lines of their own."
            raise InputError(message, source)
        if chunk:
            yield chunk
    yield rest


def _name(header: bytes, taken: dict[str, int], source: StrPath) -> str:
    words = header.decode(errors="replace").split()
    if not words:
        raise InputError("has a '>' line with no name. Name every chromosome.", source)
    if words[0] in taken:
        raise InputError(f"has two sequences named {words[0]!r}. Remove or rename one.", source)
    return words[0]


def _bases(bases: bytes, name: str, source: StrPath) -> bytes:
    if wrong := bases.translate(None, _LETTERS):
        message = f"{name[:40]!r} holds {chr(wrong[0])!r}, which is not a DNA letter. Give DNA."
        raise InputError(message, source)
    return bases
