"""DNA sequences of any lengths, packed into one array for the kernels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError

BASES = "ACGT"
N = 4  # the code of any base that is not known
COMPLEMENT = np.array([3, 2, 1, 0, N], np.uint8)
LETTERS = "ACGTUNRYSWKMBDHVX-."

_ILLEGAL = 255
_CODE_OF_BYTE = bytes(
    dict(zip(LETTERS, [0, 1, 2, 3, 3] + [N] * len(LETTERS), strict=False)).get(
        chr(byte).upper(), _ILLEGAL
    )
    for byte in range(256)
)
_BYTE_OF_CODE = b"ACGTN".ljust(256, b"N")


def encode(text: str) -> NDArray[np.uint8]:
    """Code A, C, G, T (or U) as 0 to 3 and other IUPAC letters and gaps as 4, in either case."""
    codes = text.encode("ascii", "replace").translate(_CODE_OF_BYTE)
    if (at := codes.find(_ILLEGAL)) >= 0:
        raise InputError(f"{text[at]!r} is not a DNA letter. Use A, C, G, T or IUPAC codes.")
    return np.frombuffer(bytearray(codes), np.uint8)


def decode(codes: NDArray[np.uint8]) -> str:
    return codes.astype(np.uint8, copy=False).tobytes().translate(_BYTE_OF_CODE).decode()


@dataclass(frozen=True, eq=False)
class Sequences:
    """Sequence `i` is `codes[offsets[i] : offsets[i + 1]]`. Ids may repeat."""

    ids: list[str]
    codes: NDArray[np.uint8]
    offsets: NDArray[np.int64]

    @classmethod
    def from_strings(cls, texts: Iterable[str], ids: Sequence[str] | None = None) -> "Sequences":
        texts = list(texts)
        if ids is None:
            ids = [str(number) for number in range(1, len(texts) + 1)]
        if len(ids) != len(texts):
            raise InputError(f"{len(ids)} ids came with {len(texts)} sequences. Give one for each.")
        offsets = np.cumsum([0, *map(len, texts)], dtype=np.int64)
        return cls(list(ids), encode("".join(texts)), offsets)

    def __len__(self) -> int:
        return len(self.ids)

    @cached_property
    def lengths(self) -> NDArray[np.int64]:
        return np.diff(self.offsets)

    def strings(self) -> list[str]:
        text, edges = decode(self.codes), self.offsets.tolist()
        return [text[edges[i] : edges[i + 1]] for i in range(len(self))]

    def take(self, rows: NDArray[np.integer]) -> "Sequences":
        """Copy the given sequences, in the given order."""
        edges = self.offsets.tolist()
        parts = [self.codes[edges[row] : edges[row + 1]] for row in rows.tolist()]
        return Sequences(
            [self.ids[row] for row in rows.tolist()],
            np.concatenate([self.codes[:0], *parts]),
            np.concatenate([[0], np.cumsum(self.lengths[rows])]).astype(np.int64),
        )

    def windows(
        self,
        rows: NDArray[np.integer],
        starts: NDArray[np.integer],
        reverse: NDArray[np.bool_],
        width: int,
    ) -> NDArray[np.uint8]:
        """Cut `[start, start + width)` from each row, read on its strand, with N off the ends."""
        places = starts[:, None] + np.arange(width)
        inside = (places >= 0) & (places < self.lengths[rows, None])
        cut = self.codes.take(self.offsets[rows, None] + places, mode="clip")
        cut[~inside] = N
        cut[reverse] = COMPLEMENT[cut[reverse, ::-1]]
        return cut


def joined(parts: Sequence[Sequences]) -> Sequences:
    offsets = np.concatenate([[0], *(part.lengths for part in parts)]).cumsum()
    ids = [name for part in parts for name in part.ids]
    return Sequences(ids, np.concatenate([part.codes for part in parts]), offsets)
