"""The tables that we write: tab-separated, one header line, NA for a missing value.

pandas takes longer to import than these take to read or write (benchmarks/libraries.py).
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from operator import methodcaller
from typing import Any

import numpy as np
from numpy.typing import NDArray
from xopen import xopen

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import replacing, write_text
from thicweed_core.io.text import numbered_blocks

MISSING = "NA"

Columns = Mapping[str, Sequence[Any] | np.ndarray]

_AGAIN = "Make the file again."
# A spreadsheet would run such a cell as a formula, or take its quotation mark for syntax.
# A negative number is no formula.
_UNSAFE_START = re.compile(r"""^(?!-\d+(?:\.\d+)?$)(?=[=+\-@'].|")""", re.MULTILINE)


def write_tsv(path: StrPath, columns: Columns) -> None:
    """Write columns of equal length. Text that could act as a formula gets an apostrophe."""
    write_text(path, _header(columns) + tsv_rows(columns))


def write_dicts(path: StrPath, names: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> None:
    """A row that lacks a column gets NA there."""
    write_tsv(path, {name: [row.get(name) for row in rows] for name in names})


def columns_of(names: Sequence[str], rows: Sequence[Sequence[Any]]) -> dict[str, list]:
    return {name: [row[i] for row in rows] for i, name in enumerate(names)}


def write_batches(path: StrPath, batches: Iterable[Columns]) -> None:
    """Write one table from batches of its rows, of which only one is held at a time."""
    texts = (_header(each) * (i == 0) + tsv_rows(each) for i, each in enumerate(batches))
    write_lines(path, texts)


def write_lines(path: StrPath, texts: Iterable[str]) -> None:
    """A name that ends in .gz, .bz2 or .xz is compressed."""
    with replacing(path) as scratch, xopen(scratch, "wb", compresslevel=2, threads=0) as out:
        out.writelines(map(str.encode, texts))


def tsv_rows(columns: Columns) -> str:
    return "\n".join([*map("\t".join, zip(*map(_cells, columns.values()), strict=True)), ""])


def _header(columns: Columns) -> str:
    return "\t".join(text_cells(list(columns))) + "\n"


def read_tsv(path: StrPath, required: Sequence[str] = ()) -> dict[str, list[str]]:
    """Read a table of `write_tsv` back, with every cell as text."""
    header, *lines = "\n".join(text for _, text in numbered_blocks(path, _AGAIN)).split("\n")
    names = _split(header)
    if absent := [name for name in required if name not in names]:
        raise InputError(f"has no column {absent[0]!r}. {_AGAIN}", path, 1)
    for number, tabs in enumerate(map(methodcaller("count", "\t"), lines), 2):
        if tabs + 1 != len(names):
            raise InputError(f"has {tabs + 1} fields, not {len(names)}. {_AGAIN}", path, number)
    cells = _split("\t".join(lines)) if lines else []
    return {name: cells[i :: len(names)] for i, name in enumerate(names)}


def read_dicts(path: StrPath, required: Sequence[str] = ()) -> list[dict[str, str]]:
    table = read_tsv(path, required)
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def check_ids(found: Sequence[str], expected: Sequence[str | None], path: StrPath) -> None:
    """Refuse a table whose rows are not those of the sequences, in the same order."""
    for line, (one, other) in enumerate(zip_longest(found, expected), 2):
        if one != other:
            clash = f"has {one or 'no row'} where the sequences have {other or 'none'}"
            raise InputError(f"{clash}. Was it sorted or edited? {_AGAIN}", path, line)


def _split(line: str) -> list[str]:
    cells = line.split("\t")
    if "'" not in line:
        return cells
    return [cell[1:] if cell.startswith("'") and len(cell) > 1 else cell for cell in cells]


def _cells(column: Sequence[Any] | np.ndarray) -> list[str]:
    values = column.tolist() if isinstance(column, np.ndarray) else list(column)
    kinds = set(map(type, values))
    if kinds <= {str}:
        return text_cells(values)
    if kinds == {str, type(None)}:
        return text_cells([MISSING if value is None else value for value in values])
    if kinds == {int}:
        return list(map(str, values))
    if kinds == {float}:  # one formatting call for the column is several times faster
        return ("%.6g\t" * len(values) % tuple(values)).replace("nan", MISSING).split("\t")[:-1]
    return list(map(_cell, values))


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return MISSING if value != value else f"{value:.6g}"
    if isinstance(value, str):
        return text_cells([value])[0]
    return MISSING if value is None else str(value)


def text_cells(texts: list[str]) -> list[str]:
    joined = "\n".join(texts)
    if joined.count("\n") >= len(texts):
        joined = "\n".join(text.replace("\n", " ") for text in texts)
    joined = joined.replace("\t", " ").replace("\r", " ")
    return _UNSAFE_START.sub("'", joined).split("\n") if texts else []


def read_numbers(cells: Sequence[str]) -> NDArray[np.float64]:
    """NA becomes NaN."""
    return np.fromiter(map(float, map({MISSING: "nan"}.get, cells, cells)), np.float64, len(cells))
