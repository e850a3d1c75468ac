"""The one place where text files are unpacked and decoded, however they were saved."""

import io
import logging
import lzma
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from gzip import BadGzipFile
from pathlib import Path
from typing import Any

from charset_normalizer import from_bytes
from isal.igzip_lib import IsalError
from xopen import xopen

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_LINE_LENGTH

log = logging.getLogger(__name__)

DAMAGED = "is damaged or cut short. Copy or download it again."
CHECK_TYPE = "Check the file type."

_BLOCK = 1 << 18  # characters; less than the longest line allowed
_SAMPLE = 1 << 22  # bytes that settle the encoding
_ENCODINGS = ["utf_8", "utf_16", "utf_32", "cp1252"]
_BGZIP_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")


@contextmanager
def open_bytes(path: StrPath) -> Iterator[Any]:
    """Open a file or a pipe, unpacked if it is compressed."""
    try:
        handle = Path(path).open("rb")  # noqa: SIM115
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.", path) from None
    # Given no name, xopen goes by the content: browsers unpack a file and leave its name.
    with handle, open(handle.fileno(), "rb", closefd=False) as nameless:
        try:
            _check_bgzip_end(nameless)
            with xopen(nameless, "rb", threads=0) as stream:
                yield io.BufferedReader(stream, _SAMPLE + 1)
        except (EOFError, BadGzipFile, IsalError, zlib.error, lzma.LZMAError):  # type: ignore[misc]
            raise InputError(DAMAGED, path) from None


@contextmanager
def open_text(path: StrPath) -> Iterator[io.TextIOWrapper]:
    """Open a file or a pipe as text, with `\\n` for every kind of line end."""
    with open_bytes(path) as stream:
        if not (encoding := _encoding(stream)):
            raise InputError("is not a text file. Check the path, or save it as UTF-8 text.", path)
        with io.TextIOWrapper(stream, encoding, "replace") as text:
            yield text


def is_text(path: StrPath) -> bool:
    """A pipe is taken for text, since it can be read only once."""
    if Path(path).exists() and not Path(path).is_file():
        return True
    with open_bytes(path) as stream:
        return bool(_encoding(stream))


def numbered_lines(path: StrPath, long_line_remedy: str = CHECK_TYPE) -> Iterator[tuple[int, str]]:
    """Yield each line's number, from 1, and its text without the line end."""
    for number, block in numbered_blocks(path, long_line_remedy):
        yield from enumerate(block.split("\n"), number)


def numbered_blocks(path: StrPath, long_line_remedy: str = CHECK_TYPE) -> Iterator[tuple[int, str]]:
    """Yield runs of whole lines, without the last line end, each with its first line's number."""
    number = 1
    with open_text(path) as text:
        if text.encoding == "cp1252":
            log.warning(f"{path}: is read as Windows-1252. If names look wrong, save it as UTF-8.")
        while block := text.read(_BLOCK):
            block = (block + text.readline(MAX_LINE_LENGTH + 1)).removesuffix("\n")
            last = number + block.count("\n")
            if len(block) - block.rfind("\n") - 1 > MAX_LINE_LENGTH:
                message = f"is longer than {MAX_LINE_LENGTH:,} characters. {long_line_remedy}"
                raise InputError(message, path, last)
            # Files joined with `cat` keep a byte-order mark at each seam.
            yield number, block.replace("\ufeff", "").replace("\N{ZERO WIDTH SPACE}", "")
            number = last + 1


def _encoding(stream: io.BufferedReader) -> str | None:
    head = stream.peek()
    # The sample must not end inside a character.
    end = next((at for at in range(_SAMPLE, 0, -4) if head[at : at + 1].isascii()), _SAMPLE)
    # Names and DNA are no language, so none of the text is judged by how it reads.
    found = from_bytes(head[:end], steps=1, chunk_size=0, cp_isolation=_ENCODINGS).best()
    return found.encoding if found is not None and "\0" not in str(found)[:512] else None


def _check_bgzip_end(handle: io.BufferedReader) -> None:
    """bgzip ends with an empty block. A file cut between two blocks is still sound as gzip."""
    if handle.seekable() and handle.peek()[:16] == _BGZIP_END[:16]:
        handle.seek(max(handle.seek(0, io.SEEK_END) - len(_BGZIP_END), 0))
        if handle.read() != _BGZIP_END:
            raise EOFError
        handle.seek(0)
