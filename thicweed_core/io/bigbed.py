"""bigBed files, as the lines of the BED file that they were made from."""

from collections.abc import Iterator
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath


def bigbed_lines(path: StrPath) -> Iterator[tuple[int, str]]:
    """Yield UCSC's header as line 0, then each entry under its number."""
    import pyBigWig

    try:
        # An absolute path is never taken for a URL.
        with pyBigWig.open(str(Path(path).absolute())) as file:
            if file.isBigWig():
                raise InputError("is a bigWig file, which holds signal. Give it as a track.", path)
            lines = (
                f"{chrom}\t{start}\t{end}\t{rest}"
                for chrom, length in file.chroms().items()
                for start, end, rest in file.entries(chrom, 0, length) or ()
            )
            yield 0, "#chrom\tchromStart\tchromEnd"
            yield from enumerate(lines, 1)
    except (RuntimeError, UnicodeError, SystemError):
        message = (
            "is not a text file, a whole .xlsx workbook or a whole bigBed file with entries. "
            "Save it as .xlsx or UTF-8. Unpack it if it is compressed; copy it again if cut short."
        )
        raise InputError(message, path) from None
