"""A track's signal around each peak, and the gzipped table that holds it."""

import zlib
from collections.abc import Sequence
from csv import QUOTE_NONE
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from isal import igzip
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import replacing
from thicweed_core.io.tsv import MISSING, check_ids, text_cells, tsv_rows

Strand = TypeVar("Strand")

_ANTISENSE = "antisense_"
_BATCH = 2000  # rows that are written at a time

# A number of four significant digits is coded by its sign, its power of ten and those digits.
_POWERS = 10.0 ** np.arange(-48, 36)  # of the last digit, over the range of a float32
_DIGITS = 10_001
_NEGATIVE = len(_POWERS) * _DIGITS
_UNKNOWN = 2 * _NEGATIVE


@dataclass(frozen=True, eq=False)
class Signal:
    """`values` has a row per peak, in input order, and a column per bin; NaN is missing.

    Bin `i` covers the offsets `[edges[i], edges[i + 1])` from the site, on the motif's strand.
    Of a track with two strands, `values` is the signal on that strand and `antisense` the rest.
    """

    edges: NDArray[np.int64]
    values: NDArray[np.float32]
    antisense: NDArray[np.float32] | None = None

    def strands(self, name: str) -> dict[str, NDArray[np.float32]]:
        """The values, under the names by which a track of this name shows them."""
        return by_strand(name, [each for each in (self.values, self.antisense) if each is not None])


def by_strand(name: str, strands: Sequence[Strand]) -> dict[str, Strand]:
    names = [name] if len(strands) == 1 else [f"{name}, sense", f"{name}, antisense"]
    return dict(zip(names, strands, strict=True))


def write_signal(
    path: StrPath, signal: Signal, ids: Sequence[str], labels: NDArray[np.int64]
) -> Signal:
    """Write `id`, `cluster` and a column per bin. Returns what `read_signal` would.

    Each distinct number is formatted once, which pandas cannot do (benchmarks/libraries.py).
    """
    from thicweed_core.base.kernels.signal import spell

    names = list(map(str, signal.edges[:-1]))
    names += [] if signal.antisense is None else [_ANTISENSE + name for name in names]
    values = np.hstack(list(signal.strands("").values()))
    heads = _padded(tsv_rows({"id": ids, "cluster": labels}))
    batches = [slice(first, first + _BATCH) for first in range(0, len(values), _BATCH)]
    codes = np.concatenate([_codes(values[batch]) for batch in batches])
    places, numbers, words = _vocabulary(codes)
    with (
        replacing(path) as scratch,
        scratch.open("wb") as handle,
        igzip.IGzipFile("", "wb", compresslevel=2, fileobj=handle, mtime=0) as packed,
    ):
        packed.write("\t".join(["id", "cluster", *names]).encode() + b"\n")
        for batch in batches:
            chosen = places.take(codes[batch])
            values[batch] = numbers.take(chosen)
            packed.write(spell(heads[batch], words, chosen).data)
    return _split(signal.edges, values)


def read_signal(path: StrPath, ids: list[str] | None = None) -> Signal:
    """Read the table of `write_signal` back. `ids` are those that its rows must have."""
    import pandas as pd  # slow to import, and no job reads these tables

    try:
        table = pd.read_table(path, converters={"id": str}, quoting=QUOTE_NONE, compression="gzip")
        offsets = np.array([name for name in table.columns[2:] if _ANTISENSE not in name], np.int64)
        edges = np.append(offsets, 2 * offsets[-1] - offsets[-2])
        signal = _split(edges, table.iloc[:, 2:].to_numpy(np.float32))
    except (ValueError, IndexError, OSError, EOFError, zlib.error):
        raise InputError("is not a table of signal. Make the file again.", path) from None
    if ids is not None:
        check_ids(table["id"].tolist(), text_cells(ids), path)
    return signal


def _split(edges: NDArray[np.int64], values: NDArray[np.float32]) -> Signal:
    return Signal(edges, *np.hsplit(values, values.shape[1] // (len(edges) - 1)))


def _codes(values: NDArray[np.float32]) -> NDArray[np.int32]:
    known = np.isfinite(values)
    sizes = np.where(known, np.abs(values), 0)
    powers = np.floor(np.log10(np.maximum(sizes, np.float32(2e-45)))).astype(np.int32) + 45
    codes = powers * _DIGITS + np.rint(sizes / _POWERS.take(powers)).astype(np.int32)
    return np.where(known, codes + (values < 0) * np.int32(_NEGATIVE), _UNKNOWN)


def _vocabulary(
    codes: NDArray[np.int32],
) -> tuple[NDArray[np.int32], NDArray[np.float32], NDArray[np.uint8]]:
    """Each code's place among those in use, and their numbers and words. Few are different."""
    used = np.zeros(_UNKNOWN + 1, np.bool_)
    used[codes] = True
    powers, digits = np.divmod((distinct := np.flatnonzero(used)) % _NEGATIVE, _DIGITS)
    numbers = np.where(distinct < _NEGATIVE, digits, -digits) * _POWERS[powers]
    numbers[distinct == _UNKNOWN] = np.nan
    words = ("\t%.6g\n" * len(numbers) % tuple(numbers.tolist())).replace("nan", MISSING)
    return used.cumsum(dtype=np.int32) - 1, numbers.astype(np.float32), _padded(words)


def _padded(lines: str) -> NDArray[np.uint8]:
    """A row of bytes for each line, filled up with zeros."""
    return np.array(lines.encode().split(b"\n")[:-1], np.bytes_)[:, None].view(np.uint8)
