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

    _check_whole(path)
    yield 0, "#chrom\tchromStart\tchromEnd"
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


def _check_whole(path: StrPath) -> None:
    """From version 4 on the signature is repeated at the end."""
    with Path(path).open("rb") as handle:
        head = handle.read(6)
        if not head.startswith(BIGBED):
            raise InputError("is a bigBed file that was compressed again. Unpack it.", path)
        handle.seek(-len(BIGBED), os.SEEK_END)
        if int.from_bytes(head[4:], "little") >= 4 and handle.read() != BIGBED:
            raise InputError(DAMAGED, path)
