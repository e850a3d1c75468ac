"""Numbers as people and spreadsheets write them."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal

_DECIMAL = re.compile(r"\+?\d{1,20}(?:[.,]\d{0,20})?(?:[eE][+-]?\d{1,2})?|-\d{1,20}(?:[.,]0*)?")
_GROUPED = re.compile(r"\d{1,3}([,.'\u2019\s])\d{3}(?:\1\d{3}){1,4}|\d{1,3}[,'\u2019\s]\d{3}")
_GROUPED_BEFORE_ZEROS = re.compile(r"(\d{1,3}(?:,\d{3})+)\.0+|(\d{1,3}(?:[.\s]\d{3})+),0+")
_DECIMAL_COMMA = re.compile(r"(?:\.\d*|\d{4}|^-?0),\d|,(?:\d{1,2}|\d{4,})$|,\d+[eE]")
_GROUP_MARKS = re.compile(r"(?<=\d)['\u2019\s](?=\d{3})")
_LIST = re.compile(r"\d\.\d+,\s*\d+\.\d")  # neither a decimal comma nor a group of thousands
_MINUS = "\N{MINUS SIGN}"


def whole_number(cell: str) -> int | None:
    """The value of `186000000`, `1.86e+08`, `186,000,000` or `75.0`; None if it is not whole."""
    if cell.isdecimal() and len(cell) < 19:
        return int(cell)
    cell = cell.replace(_MINUS, "-")
    if found := _GROUPED_BEFORE_ZEROS.fullmatch(cell):
        cell = re.sub(r"\D", ",", found[1] or found[2])
    if _GROUPED.fullmatch(cell):
        return int(re.sub(r"\D", "", cell))
    # 12.000 is twelve thousand in much of Europe, and twelve elsewhere.
    if not _DECIMAL.fullmatch(cell) or re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", cell):
        return None
    value = Decimal(cell.replace(",", "."))
    return int(value) if abs(value) < 10**18 and value == int(value) else None


def looks_numeric(cell: str) -> bool:
    """Whether a cell was meant as a number, even if it is not a whole one, or is ambiguous."""
    return whole_number(cell) is not None or bool(re.fullmatch(r"-?\d[\d.,]*", cell))


def real_numbers(cells: Sequence[str]) -> list[float]:
    """A column's values, NaN where there is none. Its cells together say what a comma means.

    A list, as a merged peak has for its replicates, gives its highest entry.
    """
    try:
        return list(map(float, cells))
    except ValueError:
        numbers = [cell for cell in cells if cell[-1:].isdecimal()]
    if any(map(_LIST.search, numbers)):
        return [max(_real_number(part, False) for part in cell.split(",")) for cell in cells]
    decimal_comma = any(map(_DECIMAL_COMMA.search, numbers)) or all(
        cell.count(",") == 1 and "." not in cell for cell in numbers
    )
    return [_real_number(cell, decimal_comma) for cell in cells]


def _real_number(cell: str, decimal_comma: bool) -> float:
    cell = _GROUP_MARKS.sub("", cell.replace(_MINUS, "-"))
    if decimal_comma:
        cell = re.sub(r"\.(?=\d{3}(?:[.,]|$))", "", cell).replace(",", ".")
    try:
        return float(cell.replace(",", ""))
    except ValueError:
        return math.nan
