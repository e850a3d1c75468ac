"""UCSC's 2bit genomes. Biopython reads them too, but never returns from some damaged ones."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.text import DAMAGED

BYTE_ORDERS = {b"\x43\x27\x41\x1a": "<", b"\x1a\x41\x27\x43": ">"}

_LETTERS = np.frombuffer(b"TCAG", np.uint8)[np.arange(256)[:, None] >> np.array([6, 4, 2, 0]) & 3]
_LOWER = ord("a") - ord("A")


def read_two_bit(stream: Any, path: StrPath) -> Iterator[tuple[str, NDArray[np.uint8]]]:
    """Each sequence's name and letters, with masked bases in lower case."""
    order = BYTE_ORDERS[stream.read(4)]
    size = stream.seek(0, 2)

    def numbers(count: int, width: int = 4) -> NDArray:
        if count * width > size - stream.tell():
            raise InputError(DAMAGED, path)
        return np.frombuffer(stream.read(count * width), f"{order}u{width}")

    def blocks() -> list[slice]:
        starts, lengths = numbers(2 * int(numbers(1)[0])).reshape(2, -1).tolist()
        return [slice(start, start + n) for start, n in zip(starts, lengths, strict=True)]

    stream.seek(4)
    version, count, _ = numbers(3).tolist()
    index = []
    for _ in range(count):
        name = numbers(int(numbers(1, 1)[0]), 1).tobytes().decode(errors="replace")
        index.append((name, int(numbers(1, 8 if version else 4)[0])))
    for name, offset in index:
        stream.seek(min(offset, size))
        length, unknown, masked, _ = int(numbers(1)[0]), blocks(), blocks(), numbers(1)
        letters = _LETTERS[numbers((length + 3) // 4, 1)].ravel()[:length]
        for block in unknown:
            letters[block] = ord("N")
        for block in masked:
            letters[block] |= _LOWER
        yield name, letters
