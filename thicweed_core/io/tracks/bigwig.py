"""bigWig files (Kent et al., Bioinformatics 2010), read at many places at once.

pyBigWig reads the header. It would search the index and unpack a block anew for each place, so the
blocks are read here: each once, and with a faster zlib. The tests compare the two.
"""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
import pyBigWig
from isal import isal_zlib
from isal.igzip_lib import IsalError
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.bigbed import BIGWIG
from thicweed_core.io.text import DAMAGED
from thicweed_core.io.tracks.intervals import Intervals

_HEADER = struct.Struct("<24xQ20xI")  # where the index lies, and the largest unpacked block
_INDEX_HEADER = 48  # bytes
_NODE = struct.Struct("<?xH")  # whether it is a leaf, and its entries
_SPAN = [(name, "<u4") for name in ("first_chrom", "start", "last_chrom", "end")]
_BRANCH = np.dtype([*_SPAN, ("offset", "<u8")])
_LEAF = np.dtype([*_SPAN, ("offset", "<u8"), ("size", "<u8")])
_BLOCK = struct.Struct("<4xI4xIIBxH")  # start, step, span, layout and number of items
_BEDGRAPH, _VARIABLE_STEP = 1, 2  # layouts; the third has fixed steps


class BigWig:
    def __init__(self, handle: BinaryIO, lengths: dict[str, int], lowest: float) -> None:
        self.lengths, self.lowest = lengths, lowest
        self._handle, self._numbers = handle, {name: i for i, name in enumerate(lengths)}
        index, self._largest_block = _HEADER.unpack(self._read(0, _HEADER.size))
        self._root = index + _INDEX_HEADER
        self._blocks: dict[str, NDArray[Any]] = {}

    @property
    def chromosomes(self) -> list[str]:
        return list(self.lengths)

    def has_values(self, chrom: str) -> bool:
        return chrom in self.lengths and len(self._blocks_of(chrom)) > 0

    def read(self, chrom: str, starts: NDArray[np.int64], width: int) -> Intervals:
        """At least the intervals that touch the windows at the sorted `starts`."""
        blocks = self._blocks_of(chrom)
        low = blocks["end"].searchsorted(max(starts[0], 0), "right")
        blocks = blocks[low : blocks["start"].searchsorted(starts[-1] + width)]
        first = (starts + width).searchsorted(blocks["start"], "right")
        last = starts.searchsorted(blocks["end"]) - 1
        wanted = first <= last
        places = (blocks["offset"][wanted], blocks["size"][wanted])
        bounds = (starts[first[wanted]].clip(0), starts[last[wanted]] + width)
        nothing = Intervals(starts[:0], starts[:0], np.zeros(0, np.float32))
        parts = map(self._unpack, *(column.tolist() for column in (*places, *bounds)))
        return Intervals(*map(np.concatenate, zip(nothing, *parts, strict=True)))

    def _blocks_of(self, chrom: str) -> NDArray[Any]:
        if chrom not in self._blocks:
            leaves = self._leaves(self._root, self._numbers[chrom])
            self._blocks = {chrom: np.concatenate([np.zeros(0, _LEAF), *leaves])}
        return self._blocks[chrom]

    def _leaves(self, offset: int, chrom: int) -> Iterator[NDArray[Any]]:
        is_leaf, count = _NODE.unpack(self._read(offset, _NODE.size))
        kind = _LEAF if is_leaf else _BRANCH
        entries = np.frombuffer(self._read(offset + _NODE.size, count * kind.itemsize), kind)
        entries = entries[(entries["first_chrom"] <= chrom) & (chrom <= entries["last_chrom"])]
        if is_leaf:
            yield entries[entries["start"] < entries["end"]]
        else:
            for child in entries["offset"].tolist():
                yield from self._leaves(child, chrom)

    def _unpack(self, offset: int, size: int, low: int, high: int) -> Intervals:
        data = self._read(offset, size)
        if self._largest_block:
            data = isal_zlib.decompress(data, bufsize=self._largest_block)
        start, step, span, layout, count = _BLOCK.unpack_from(data)
        if layout in (_BEDGRAPH, _VARIABLE_STEP):
            fields = 3 if layout == _BEDGRAPH else 2
            items = np.frombuffer(data, "<u4", fields * count, _BLOCK.size).reshape(count, fields)
            ends = items[:, 1] if layout == _BEDGRAPH else items[:, 0] + span
            bounds = np.uint32(low), np.uint32(high)  # or the search would convert every item
            return Intervals(items[:, 0], ends, items[:, -1].view("<f4")).between(*bounds)
        step = max(step, 1)
        first, last = max((low - span - start) // step, 0), min((high - start) // step + 1, count)
        starts = np.arange(start + first * step, start + last * step, step)
        values = np.frombuffer(data, "<f4", count, _BLOCK.size)[first:last]
        return Intervals(starts, starts + span, values)

    def _read(self, offset: int, size: int) -> bytes:
        self._handle.seek(offset)
        if len(data := self._handle.read(min(size, 1 << 30))) < size:
            raise EOFError
        return data


@contextmanager
def open_bigwig(path: StrPath) -> Iterator[Any]:
    """Open a local bigWig with pyBigWig, turning its one vague error into the cause."""
    if not is_bigwig(path):
        raise InputError("is not a bigWig file. Unpack it if it is compressed.", path)
    try:
        # An absolute path is never taken for a URL.
        with pyBigWig.open(str(Path(path).absolute())) as bigwig:
            yield bigwig
    except RuntimeError:  # which a RecursionError, from an index that loops, is too
        raise InputError(DAMAGED, path) from None


@contextmanager
def read_bigwig(path: StrPath) -> Iterator[BigWig]:
    with open_bigwig(path) as bigwig, Path(path).open("rb", buffering=0) as handle:
        try:
            yield BigWig(handle, bigwig.chroms(), _lowest(handle))
        except InputError:
            raise
        except (EOFError, OverflowError, ValueError, struct.error, IsalError):  # type: ignore[misc]
            raise InputError(DAMAGED, path) from None


def is_bigwig(path: StrPath) -> bool:
    try:
        with Path(path).open("rb") as handle:
            return handle.read(len(BIGWIG)) == BIGWIG
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror}). Check the path.", path) from None


def _lowest(handle: BinaryIO) -> float:
    """From the file's summary, which pyBigWig rounds to a whole number. Old files have none."""
    (summary,) = struct.unpack("<44xQ", handle.read(52))
    handle.seek(summary)
    return struct.unpack("<8xd", handle.read(16))[0] if summary else float("nan")
