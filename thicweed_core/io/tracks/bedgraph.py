"""bedGraph files: a chromosome, a start, an end and a value on each line, and perhaps more."""

import logging
import re
from array import array
from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.numbers import looks_numeric, whole_number
from thicweed_core.io.table import MAX_TITLE_LINES, read_rows

log = logging.getLogger(__name__)

NO_TRACK = "A track is a bigWig file, or a bedGraph of chromosome, start, end and value."

_NO_VALUE = {"na", "n/a", "#n/a", "null", ".", ""}
_DECIMAL_COMMA = re.compile(r",(?!\d{3}$)|(?<=^0),")  # 2,500 has two readings, and is refused
_LAST_BASE = 2**32
_MANY_ROWS = 5_000_000


class BedGraph:
    """The whole file, in memory. It states no lengths."""

    def __init__(self, path: StrPath) -> None:
        rows = _rows(path)
        if sum(map(len, rows.values())) > 3 * _MANY_ROWS:
            log.warning(f"{path}: is read whole for each data set. A bigWig would be much faster.")
        self.lengths: dict[str, int] = {}
        self.chromosomes = list(rows)
        self.intervals = {c: _sorted(rows.pop(c), c, path) for c in self.chromosomes}
        self.lowest = np.fmin.reduce([np.fmin.reduce(v) for *_, v in self.intervals.values()])

    def has_values(self, chrom: str) -> bool:
        return chrom in self.intervals

    def read(self, chrom: str, start: int, out: NDArray[np.float64], gap: float) -> None:
        """Fill `out` with the value of each base from `start` on. It is NaN before the first."""
        (starts, ends, values), bases = self.intervals[chrom], np.arange(start, start + len(out))
        rows = ends[:-1].searchsorted(bases, "right")
        out[:] = np.where((starts[rows] <= bases) & (bases < ends[rows]), values[rows], gap)
        out[bases < 0] = np.nan


def _rows(path: StrPath) -> dict[str, array]:
    """The three numbers of each row, by chromosome. Titles and a header may stand on top."""
    rows: dict[str, array] = defaultdict(lambda: array("d"))
    for index, (line, cells) in enumerate(read_rows(path)):
        if numbers := _numbers(cells):
            rows[cells[0]].extend(numbers)
        elif cells[0].startswith(("fixedStep", "variableStep")):
            raise InputError("is a wiggle file. Convert it with UCSC's wigToBigWig.", path, line)
        elif rows or index > MAX_TITLE_LINES or sum(map(looks_numeric, cells[1:3])) == 2:
            raise InputError(f"is not a bedGraph row. {NO_TRACK}", path, line)
        else:
            log.warning(f"{path}, line {line}: skipped as a title or a header.")
    if all(np.isnan(numbers[2::3]).all() for numbers in rows.values()):
        raise InputError(f"holds no signal. {NO_TRACK}", path)
    return rows


def _numbers(cells: list[str]) -> tuple[int, int, float] | None:
    # With a strand in column 6 it is BED, whose column 4 is a name even if it is a number.
    if len(cells) < 3 or (len(cells) > 5 and cells[5] in ("+", "-", ".")):
        return None
    start, end, value = whole_number(cells[1]), whole_number(cells[2]), "".join(cells[3:4]).lower()
    if start is None or end is None or not 0 <= start < end < _LAST_BASE:
        return None
    try:
        return start, end, np.nan if value in _NO_VALUE else float(_DECIMAL_COMMA.sub(".", value))
    except ValueError:
        return None


def _sorted(numbers: array, chrom: str, path: StrPath) -> tuple[NDArray, NDArray, NDArray]:
    """The starts, ends and values."""
    rows = np.reshape(numbers, (-1, 3))
    starts, ends, values = rows[np.argsort(rows[:, 0], kind="stable")].T
    if len(clashes := np.flatnonzero(starts[1:] < ends[:-1])):
        raise InputError(
            f"has two values for {chrom}:{starts[clashes[0] + 1]:.0f}. Rows must not overlap: "
            "starts count from 0, and each strand needs a file of its own.",
            path,
        )
    with np.errstate(over="ignore"):
        return starts.astype(np.int64), ends.astype(np.int64), values.astype(np.float32)
