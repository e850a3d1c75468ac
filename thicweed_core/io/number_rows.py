"""Wide tables of short numbers, read without a Python object for each cell."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.io.tsv import MISSING

_WORD = 8  # bytes
_MASKS = np.array([(1 << 8 * size) - 1 for size in range(_WORD + 1)], "<u8")
_SLOT_BITS, _MIXER = 19, np.uint64(0x9E3779B97F4A7C15)


def parse_rows(lines: bytes, columns: int, wanted: NDArray[np.int64]) -> NDArray[np.float32]:
    """The `wanted` columns, not the first, of whole tab-separated lines. NA becomes NaN.

    Few cells differ, so each is hashed by its bytes, and only one of each hash is parsed.
    """
    letters = np.frombuffer(lines + bytes(_WORD), np.uint8)
    breaks = np.flatnonzero((letters == ord("\t")) | (letters == ord("\n"))).reshape(-1, columns)
    if len(breaks) != lines.count(b"\n") or (letters[breaks[:, -1]] != ord("\n")).any():
        raise ValueError(f"a line has not {columns} cells")
    starts = breaks.take(wanted - 1, axis=1).ravel() + 1
    sizes = breaks.take(wanted, axis=1).ravel() - starts
    words = np.ndarray(len(lines), "<u8", letters, strides=(1,))[starts]
    words &= _MASKS.take(sizes, mode="clip")
    slots = (words * _MIXER >> np.uint64(64 - _SLOT_BITS)).view(np.int64)
    table, numbers = np.zeros(1 << _SLOT_BITS, "<u8"), np.zeros(1 << _SLOT_BITS, np.float32)
    whole = (sizes > 0) & (sizes <= _WORD)
    table[slots] = np.where(whole, words, 0)
    used = np.flatnonzero(table)
    numbers[used] = _numbers(table[used].view(f"S{_WORD}").tolist())
    values = numbers.take(slots)
    rest = np.flatnonzero(~whole | (table.take(slots) != words))
    spans = zip(starts[rest].tolist(), sizes[rest].tolist(), strict=True)
    values[rest] = _numbers([lines[start : start + size] for start, size in spans])
    return values.reshape(len(breaks), len(wanted))


def _numbers(cells: list[bytes]) -> list[float]:
    missing = MISSING.encode()
    return [np.nan if cell == missing else float(cell) for cell in cells]
