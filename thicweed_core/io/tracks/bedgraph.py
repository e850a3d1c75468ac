"""bedGraph files: a chromosome, a start, an end and a value on each line, and perhaps more."""

import logging
import math
import re
from collections.abc import Iterator
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import MAX_TITLE_LINES
from thicweed_core.io.text import blocks_of, open_bytes
from thicweed_core.io.tracks.intervals import Intervals

log = logging.getLogger(__name__)

_REMEDY = "A track is a bigWig file, or a bedGraph of chromosome, start, end and value."
_NO_VALUE = {"na", "n/a", "#n/a", "null", ".", ""}
_LAST_BASE = 2**32
_MANY_ROWS = 5_000_000

Rows = tuple[list[str], NDArray[np.float64]]  # chromosomes, and a row of three numbers for each


class BedGraph:
    """The whole file, in memory. It states no lengths."""

    def __init__(self, path: StrPath) -> None:
        parts: dict[str, list[NDArray[np.float64]]] = {}
        for chroms, numbers in _blocks(path):
            top = 0
            for chrom, run in groupby(chroms):
                bottom = top + len(list(run))
                parts.setdefault(chrom, []).append(numbers[top:bottom])
                top = bottom
        if not parts:
            raise InputError(f"holds no signal. {_REMEDY}", path)
        self.lengths: dict[str, int] = {}
        self.chromosomes = list(parts)
        self.intervals = {c: _sorted(np.concatenate(parts.pop(c)), c, path) for c in list(parts)}
        self.lowest = float(
            np.fmin.reduce([np.fmin.reduce(v) for *_, v in self.intervals.values()])
        )
        if sum(len(each.starts) for each in self.intervals.values()) > _MANY_ROWS:
            log.warning(f"{path}: is read whole for each data set. A bigWig would be much faster.")

    def has_values(self, chrom: str) -> bool:
        return chrom in self.intervals

    def read(self, chrom: str, starts: NDArray[np.int64], width: int) -> Intervals:
        return self.intervals[chrom].between(starts[0], starts[-1] + width)


def _blocks(path: StrPath) -> Iterator[Rows]:
    started = False
    with open_bytes(path) as stream:
        if b"\0\0\0\0" in stream.peek(64)[:64]:
            raise InputError(
                f"is not a bigWig file. Unpack it if it is compressed. {_REMEDY}", path
            )
        for number, block in blocks_of(stream, path, _REMEDY):
            rows = _plain_rows(block) or _any_rows(block, number, path, started=started)
            started |= bool(rows[0])
            yield rows


def _plain_rows(block: str) -> Rows | None:
    """The quick way, for lines as programs write them."""
    words = block.split()
    width, rest = divmod(len(words), block.count("\n") + 1)
    if width < 4 or rest or "#" in block or '"' in block or _is_bed(words[:width]):
        return None
    try:
        numbers = np.array([words[1::width], words[2::width], words[3::width]], np.float64).T
    except ValueError:
        return None
    return (words[::width], numbers) if _is_span(numbers[:, 0], numbers[:, 1]).all() else None


def _is_bed(cells: list[str]) -> bool:
    """Then column 4 is a name, even if it is a number."""
    return len(cells) > 5 and cells[5] in ("+", "-", ".")


def _any_rows(block: str, first: int, path: StrPath, *, started: bool) -> Rows:
    """Titles and a header may stand above the first row."""
    chroms, rows = [], []
    for number, line in enumerate(block.split("\n"), first):
        cells = _cells(line)
        if not cells or re.match(r"#|(track|browser)\b", cells[0]):
            continue
        if cells[0].startswith(("fixedStep", "variableStep")):
            raise InputError("is a wiggle file. Convert it with UCSC's wigToBigWig.", path, number)
        if not _is_bed(cells) and (row := _numbers(cells)):
            chroms.append(cells[0])
            rows.append(row)
        elif started or rows or number > MAX_TITLE_LINES + 1 or _looks_like_data(cells):
            raise InputError(f"is not a bedGraph row. {_REMEDY}", path, number)
        else:
            log.warning(f"{path}, line {number}: skipped as a title or a header.")
    return chroms, np.array(rows).reshape(-1, 3)


def _cells(line: str) -> list[str]:
    separator = next((mark for mark in "\t;," if line.count(mark) >= 3), None)
    cells = [cell.strip().strip('"').strip() for cell in line.split(separator)]
    while cells and not cells[-1] and (len(cells) > 4 or not any(cells)):
        cells.pop()
    return cells


def _numbers(cells: list[str]) -> tuple[float, float, float] | None:
    try:
        _, start, end, value, *_ = cells
        span = _coordinate(start), _coordinate(end)
        # 2,5 has a decimal comma, while 2,500 could be either, and is refused.
        value = re.sub(r",(?!\d{3}$)|(?<=^0),", ".", value)
        row = *span, math.nan if value.lower() in _NO_VALUE else float(value)
    except ValueError:
        return None
    return row if _is_span(*np.array(span)) else None


def _coordinate(cell: str) -> float:
    return math.nan if (number := whole_number(cell)) is None else number


def _looks_like_data(cells: list[str]) -> bool:
    return len(cells) > 2 and all(map(looks_numeric, cells[1:3]))


def _is_span(start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.bool_]:
    whole = (start == np.floor(start)) & (end == np.floor(end))
    return whole & (start >= 0) & (start < end) & (end < _LAST_BASE)


def _sorted(rows: NDArray[np.float64], chrom: str, path: StrPath) -> Intervals:
    starts, ends, values = rows[np.argsort(rows[:, 0], kind="stable")].T
    if len(clashes := np.flatnonzero(starts[1:] < ends[:-1])):
        raise InputError(
            f"has two values for {chrom}:{starts[clashes[0] + 1]:.0f}. Rows must not overlap: "
            "starts count from 0, and each strand needs a file of its own.",
            path,
        )
    with np.errstate(over="ignore"):
        return Intervals(starts.astype(np.int64), ends.astype(np.int64), values.astype(np.float32))
