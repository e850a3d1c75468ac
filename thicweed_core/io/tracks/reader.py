"""Signal tracks, whichever format they come in."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
import pybigtools
import pyBigWig
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.text import is_text
from thicweed_core.io.tracks.bedgraph import NO_TRACK, BedGraph


class BigWig:
    """pyBigWig checks the file; pybigtools reads values faster (benchmarks/libraries.py)."""

    def __init__(self, checked: Any, quick: Any) -> None:
        self._checked, self._quick, summary = checked, quick, quick.info()["summary"]
        self.lengths: dict[str, int] = checked.chroms()
        self.chromosomes = list(self.lengths)
        self.lowest: float = summary["min"]
        self._stores_nan = math.isnan(summary["sum"])

    def has_values(self, chrom: str) -> bool:
        return chrom in self.lengths and any(self._quick.records(chrom))

    def read(self, chrom: str, start: int, out: NDArray[np.float64], gap: float) -> None:
        """Fill `out` with the value of each base from `start` on. It is NaN off the chromosome."""
        self._quick.values(chrom, start, start + len(out), uncovered=gap, fillna=None, arr=out)
        first, last = max(start, 0), min(start + len(out), self.lengths[chrom])
        if self._stores_nan and first < last:  # pybigtools takes a stored NaN for a gap
            for low, high, value in self._checked.intervals(chrom, first, last) or ():
                out[max(low - start, 0) : high - start] = value


@contextmanager
def open_track(path: StrPath) -> Iterator[BigWig | BedGraph]:
    """Open a bigWig or a bedGraph, told apart by their content."""
    if is_text(path):
        status = Path(path).stat()
        yield _bedgraph(str(path), (status.st_ino, status.st_size, status.st_ctime_ns))
        return
    name = str(Path(path).absolute())  # which is never taken for a URL
    try:
        with pyBigWig.open(name) as checked, Path(path).open("rb") as handle:
            if not checked.isBigWig():
                raise InputError(f"is a bigBed file. {NO_TRACK}", path)
            yield BigWig(checked, pybigtools.open(handle))
    except BaseException as error:  # the panic of pybigtools at a damaged block cannot be imported
        if type(error).__name__ not in ("RuntimeError", "BBIReadError", "PanicException"):
            raise
        message = "is damaged, cut short, or not a bigWig file. Unpack it if it is compressed."
        raise InputError(f"{message} {NO_TRACK}", path) from None


@lru_cache(2)  # a track's files are opened to be checked, and again to be read
def _bedgraph(path: str, version: object) -> BedGraph:
    return BedGraph(path)
