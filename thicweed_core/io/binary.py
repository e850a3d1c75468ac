"""Excel workbooks and bigBed files, as the lines of tab-separated text that they stand for."""

import logging
from collections.abc import Iterator
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum

from thicweed_core.base.errors import InputError, StrPath

log = logging.getLogger(__name__)


def workbook_lines(path: StrPath) -> Iterator[tuple[int, str]]:
    """The number and text of each row of the first visible worksheet that holds a table."""
    try:
        with Path(path).open("rb") as handle, CalamineWorkbook.from_filelike(handle) as book:
            shown = [s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible]
            sheets = [sheet for sheet in map(book.get_sheet_by_name, shown) if sheet.height]
    except CalamineError:
        message = "is a zip archive, but no readable .xlsx workbook. Unpack it, or save it as CSV."
        raise InputError(message, path) from None
    sheets.sort(key=lambda sheet: sheet.width == 1)  # notes come last
    if len(sheets) > 1:
        log.warning(f"{path}: only {sheets[0].name!r} is read, of {len(sheets)} worksheets.")
    rows = sheets[0].to_python(skip_empty_area=False) if sheets else []
    return enumerate(("\t".join(map(_cell, row)).rstrip("\t") for row in rows), 1)


def _cell(value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = " ".join(str(value).replace("\t", " ").splitlines())
    return '"' + text.replace('"', '""') + '"' if text.startswith('"') else text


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
