"""A track's signal around each peak, and the gzipped table that holds it."""

import zlib
from collections.abc import Sequence
from csv import QUOTE_NONE
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import orjson
from numpy.typing import NDArray
from xopen import xopen

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.io.files import replacing
from thicweed_core.io.tsv import MISSING, check_ids, text_cells, tsv_rows

Strand = TypeVar("Strand")

_ANTISENSE = "antisense_"
_BATCH = 2000  # rows that are written at a time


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
    """Write `id`, `cluster` and a column per bin. Returns what `read_signal` would."""
    names = list(map(str, signal.edges[:-1]))
    names += [] if signal.antisense is None else [_ANTISENSE + name for name in names]
    values = np.hstack(list(signal.strands("").values()))
    with replacing(path) as scratch, xopen(scratch, "wb", 2, threads=0, format="gz") as out:
        out.write("\t".join(["id", "cluster", *names]).encode() + b"\n")
        for batch in (slice(first, first + _BATCH) for first in range(0, len(values), _BATCH)):
            values[batch] = _rounded(values[batch])
            heads = tsv_rows({"id": ids[batch], "cluster": labels[batch]}).split("\n")
            out.write("".join(map("{}\t{}\n".format, heads, _spelt(values[batch]))).encode())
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


def _rounded(values: NDArray[np.float32]) -> NDArray[np.float32]:
    """To four significant digits."""
    units = 10.0 ** (np.floor(np.log10(np.fmax(np.abs(values), 2e-45))) - 3).astype(float)
    return (np.rint(values / units) * units + 0).astype(np.float32)  # adding makes 0 of -0


def _spelt(values: NDArray[np.float32]) -> list[str]:
    """The cells of each row. NumPy and pandas take far longer (benchmarks/libraries.py)."""
    text = orjson.dumps(np.ascontiguousarray(values), option=orjson.OPT_SERIALIZE_NUMPY).decode()
    text = text.replace(".0,", ",").replace(".0]", "]").replace("null", MISSING)
    return text[2:-2].replace(",", "\t").split("]\t[")
