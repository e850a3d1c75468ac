"""The tables of a clustering's grammar, each a list of rows of one type."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, get_args

from thicweed_core.io.tsv import MISSING, columns_of, read_numbers, read_tsv, write_tsv
from thicweed_core.model.grammar import Grammar

_ROWS = {f"{name}.tsv": get_args(rows)[0] for name, rows in Grammar.__annotations__.items()}
GRAMMAR_FILES = tuple(_ROWS)


def write_grammar(grammar: Grammar, folder: Path) -> None:
    for (name, kind), rows in zip(_ROWS.items(), grammar, strict=True):
        write_rows(folder / name, _columns(kind), rows)


def read_grammar(folder: Path) -> Grammar:
    return Grammar._make(read_rows(folder / name, kind) for name, kind in _ROWS.items())


def write_rows(path: Path, names: Sequence[str], rows: Sequence[tuple]) -> None:
    """Empty text is NA."""
    cells = [[None if cell == "" else cell for cell in row] for row in rows]
    write_tsv(path, columns_of(names, cells))


def read_rows(path: Path, kind: Any) -> list:
    """Named tuples of this `kind`, or none with no file. A field with a default needs no column."""
    if not path.is_file():
        return []
    table = read_tsv(path, _columns(kind)[: len(kind._fields) - len(kind._field_defaults)])
    columns = [
        ["" if cell == MISSING else cell for cell in table[name]]
        if form is str
        else read_numbers(table[name]).astype(form).tolist()
        for name, form in zip(_columns(kind), kind.__annotations__.values(), strict=True)
        if name in table
    ]
    return [kind(*row) for row in zip(*columns, strict=True)]


def _columns(kind: Any) -> list[str]:
    return [name.rstrip("_") for name in kind._fields]  # `class` cannot name a field
