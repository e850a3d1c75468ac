"""bigWig files, read safely past chromosome ends."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import pyBigWig
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.bigbed import BIGWIG
from thicweed_core.io.text import DAMAGED

_LONGEST_READ = 1 << 20  # bases
_AS_ARRAY = {"numpy": True} if pyBigWig.numpy else {}


@contextmanager
def open_bigwig(path: StrPath) -> Iterator[Any]:
    """Open a local bigWig, turning pyBigWig's one vague error into the cause."""
    try:
        with Path(path).open("rb") as handle:
            magic = handle.read(len(BIGWIG))
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.", path) from None
    if magic != BIGWIG:
        raise InputError(
            "is not a bigWig file. Unpack it if it is compressed, or convert it with UCSC's "
            "bedGraphToBigWig or wigToBigWig.",
            path,
        )
    try:
        # An absolute path is never taken for a URL.
        with pyBigWig.open(str(Path(path).absolute())) as bigwig:
            yield bigwig
    except RuntimeError:
        raise InputError(DAMAGED, path) from None


def gap_to_read_through(path: StrPath, lengths: Mapping[str, int]) -> int:
    """How many unwanted bases cost about one more look-up: fewer in a file that is dense."""
    bytes_per_base = Path(path).stat().st_size / max(sum(lengths.values()), 1)
    return int(60_000 / (1 + 2 * bytes_per_base))


def read_windows(
    bigwig: Any, chrom: str, starts: NDArray[np.int64], width: int, *, gap: int, gaps_are_zero: bool
) -> NDArray[np.float32]:
    """A row of bases for each of the sorted `starts`. Bases off the chromosome are always NaN.

    Windows within `gap` bases of each other share one read of the file.
    """
    length = bigwig.chroms(chrom)
    windows = np.empty((len(starts), width), np.float32)
    breaks = (np.diff(starts) > width + gap) | (np.diff(starts // _LONGEST_READ) > 0)
    places = starts.tolist()
    for top, bottom in pairwise([0, *(np.flatnonzero(breaks) + 1).tolist(), len(places)]):
        first = places[top]
        bases = _read_bases(bigwig, chrom, first, places[bottom - 1] + width, length)
        for row in range(top, bottom):
            windows[row] = bases[places[row] - first : places[row] - first + width]
    if gaps_are_zero:
        np.copyto(windows, 0, where=np.isnan(windows))
        for row in np.flatnonzero((starts < 0) | (starts + width > length)).tolist():
            windows[row, : max(-places[row], 0)] = np.nan
            windows[row, max(length - places[row], 0) :] = np.nan
    return windows


def _read_bases(bigwig: Any, chrom: str, start: int, end: int, length: int) -> NDArray[np.float32]:
    if 0 <= start < end <= length:
        return np.asarray(bigwig.values(chrom, start, end, **_AS_ARRAY), np.float32)
    bases = np.full(end - start, np.nan, np.float32)
    first, last = max(start, 0), min(end, length)
    if first < last:
        bases[first - start : last - start] = _read_bases(bigwig, chrom, first, last, length)
    return bases
