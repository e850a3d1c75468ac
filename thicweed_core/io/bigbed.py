"""bigBed files, as the lines of the BED file that they were made from."""

import os
from collections.abc import Iterator
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.text import DAMAGED

BIGBED = b"\xeb\xf2\x89\x87"
BIGWIG = b"\x26\xfc\x8f\x88"


def bigbed_lines(path: StrPath) -> Iterator[tuple[int, str]]:
    """Yield UCSC's header as line 0, then each entry under its number."""
    import pyBigWig

    entries = _count_entries(path)
    yield 0, "#chrom\tchromStart\tchromEnd"
    if not entries:  # pyBigWig would call it damaged
        return
    try:
        # An absolute path is never taken for a URL.
        with pyBigWig.open(str(Path(path).absolute())) as bigbed:
            yield from enumerate(
                (
                    f"{chrom}\t{start}\t{end}\t{rest}"
                    for chrom, length in bigbed.chroms().items()
                    for start, end, rest in bigbed.entries(chrom, 0, length) or ()
                ),
                1,
            )
    except (RuntimeError, UnicodeError, SystemError):
        raise InputError(DAMAGED, path) from None


def _count_entries(path: StrPath) -> int:
    """Refuses a file that is cut short: from version 4 on, the signature recurs at the end."""
    if not Path(path).is_file():
        raise InputError("is a bigBed file, which cannot come from a pipe. Give its path.", path)
    with Path(path).open("rb") as handle:
        head = handle.read(24)
        if not head.startswith(BIGBED):
            raise InputError("is a bigBed file that was compressed again. Unpack it.", path)
        size = handle.seek(-len(BIGBED), os.SEEK_END)
        version, data = (int.from_bytes(part, "little") for part in (head[4:6], head[16:24]))
        if (version >= 4 and handle.read() != BIGBED) or data > size:
            raise InputError(DAMAGED, path)
        handle.seek(data)
        return int.from_bytes(handle.read(4), "little")
