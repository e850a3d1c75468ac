"""The one place where text files are unpacked and decoded, however they were saved."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from thicweed_core.errors import InputError, StrPath
from thicweed_core.limits import MAX_LINE_LENGTH

_UNPACKERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh91": bz2.open, b"\xfd7zXZ": lzma.open}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("thicweed-legacy", _as_windows_1252)


@contextmanager
def open_bytes(path: StrPath) -> Iterator[Any]:
    """Open a file, unpacked if its first bytes say that it is compressed."""
    with ExitStack() as stack:
        try:
            stream: Any = stack.enter_context(Path(path).open("rb"))
        except OSError as error:
            raise InputError(f"cannot be read ({error.strerror}). Check the path.", path) from None
        try:
            while unpack := _unpacker(stream.peek(8)):
                stream = stack.enter_context(unpack(stream))
            yield stream
        except (EOFError, gzip.BadGzipFile, zlib.error, lzma.LZMAError):
            raise InputError("is damaged or cut short. Copy or download it again.", path) from None


def numbered_lines(path: StrPath) -> Iterator[tuple[int, str]]:
    """Yield each line's number, from 1, and its text without the line end.

    Reads UTF-8, UTF-16 and UTF-32; bytes that are not UTF-8 are taken as Windows-1252.
    """
    with open_bytes(path) as stream:
        encoding = _encoding(stream.peek(256)[:256], path)
        with io.TextIOWrapper(stream, encoding, "thicweed-legacy") as text:
            number = 0
            while line := text.readline(MAX_LINE_LENGTH + 2):
                number += 1
                line = line.removesuffix("\n")
                if len(line) > MAX_LINE_LENGTH:
                    message = f"is longer than {MAX_LINE_LENGTH:,} characters. Check the file type."
                    raise InputError(message, path, number)
                # Files joined with `cat` keep a byte-order mark at each seam.
                yield number, line.removeprefix("\ufeff")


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
