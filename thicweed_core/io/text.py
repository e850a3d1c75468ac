"""The one place where text files are unpacked and decoded, however they were saved."""

import bz2
import codecs
import gzip
import io
import logging
import lzma
import re
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_LINE_LENGTH

log = logging.getLogger(__name__)

DAMAGED = "is damaged or cut short. Copy or download it again."

_BLOCK = 1 << 18  # characters; less than the longest line allowed
_UNDECODED = re.compile("[\udc80-\udcff]+")
_NO_ROW = re.compile(rb"\n(?=[\0\t\r ,;]*(?:[\n#]|\Z))")
_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh91": bz2.open, b"\xfd7zXZ": lzma.open}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@contextmanager
def open_bytes(path: StrPath) -> Iterator[Any]:
    """Open a file, unpacked if its first bytes say that it is compressed."""
    with ExitStack() as stack:
        try:
            stream: Any = stack.enter_context(Path(path).open("rb"))
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror}). Check the path.", path) from None
        try:
            yield stack.enter_context(unpacked(stream))
        except (EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError):
            raise InputError(DAMAGED, path) from None


@contextmanager
def unpacked(stream: Any) -> Iterator[Any]:
    with ExitStack() as stack:
        while unpack := _unpacker(stream.peek(8)):
            stream = stack.enter_context(unpack(stream))
        yield stream


def numbered_lines(path: StrPath) -> Iterator[tuple[int, str]]:
    """Yield each line's number, from 1, and its text without the line end."""
    with open_bytes(path) as stream:
        yield from lines_of(stream, path)


def has_more_rows(path: StrPath, limit: int, first_line: int) -> bool:
    """From `first_line` on, not counting comments and empty lines. Much quicker than reading."""
    count, skipped = 0, first_line - 1
    with open_bytes(path) as stream:
        while count <= limit and (block := stream.read(1 << 22) + stream.readline(MAX_LINE_LENGTH)):
            block = block if b"\n" in block else block.replace(b"\r", b"\n")
            block = b"\n" + block.split(b"\n", skipped)[-1]
            count, skipped = count + block.count(b"\n") - len(_NO_ROW.findall(block)), 0
    return count > limit


def lines_of(stream: Any, path: StrPath) -> Iterator[tuple[int, str]]:
    for number, block in blocks_of(stream, path, "Check the file type."):
        yield from enumerate(block.split("\n"), number)


def blocks_of(stream: Any, path: StrPath, long_line_remedy: str) -> Iterator[tuple[int, str]]:
    """Yield runs of whole lines, without the last line end, each with its first line's number.

    Reads UTF-8, UTF-16 and UTF-32. Bytes that are not UTF-8 are taken as Windows-1252.
    """
    number, warned = 1, False
    with as_text(stream, path) as text:
        while block := text.read(_BLOCK):
            block = (block + text.readline(MAX_LINE_LENGTH + 1)).removesuffix("\n")
            last = number + block.count("\n")
            if len(block) - block.rfind("\n") - 1 > MAX_LINE_LENGTH:
                message = f"is longer than {MAX_LINE_LENGTH:,} characters. {long_line_remedy}"
                raise InputError(message, path, last)
            if not block.isascii():
                if not warned and (found := _UNDECODED.search(block)):
                    warned = True
                    log.warning(
                        "%s, line %d: is not UTF-8, and is read as Windows-1252. If names come "
                        "out wrong, save the file as UTF-8.",
                        path,
                        number + block.count("\n", 0, found.start()),
                    )
                block = _UNDECODED.sub(_as_windows_1252, block)
                # Files joined with `cat` keep a byte-order mark at each seam.
                block = block.replace("\ufeff", "").replace("\N{ZERO WIDTH SPACE}", "")
            yield number, block
            number = last + 1


def as_text(stream: Any, path: StrPath) -> io.TextIOWrapper:
    """Decode a stream of `open_bytes`, with `\\n` for every kind of line end."""
    encoding = _encoding(stream.peek(256)[:256], path)
    return io.TextIOWrapper(
        stream, encoding, "surrogateescape" if encoding == "utf-8" else "replace"
    )


def _as_windows_1252(found: re.Match[str]) -> str:
    return found[0].encode(errors="surrogateescape").decode("cp1252", "replace")


def _unpacker(head: bytes) -> Any:
    return next((unpack for magic, unpack in _UNPACKERS.items() if head.startswith(magic)), None)


def _encoding(head: bytes, path: StrPath) -> str:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if head.startswith(mark):
            return encoding
    if b"\0" not in head:
        return "utf-8"
    for zeros, letters, encoding in ((1, 0, "utf-16-le"), (0, 1, "utf-16-be")):
        if head[zeros::2].count(0) > 0.4 * len(head) and 0 not in head[letters::2]:
            return encoding
    raise InputError("is not a text file. Check the path, or save it as plain text.", path)
