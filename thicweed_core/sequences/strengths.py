"""How strong a sequence is: as its strongest peak, with replicates put on one scale."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from thicweed_core.base.errors import InputError
from thicweed_core.base.statistics import midranks
from thicweed_core.io.tsv import read_numbers, read_tsv, text_cells


def comparable(strengths: ArrayLike, files: Sequence[Hashable]) -> NDArray[np.float64]:
    """One file's strengths as they are. Of several, each peak's percentile within its own file.

    Replicates differ in depth, so their raw strengths cannot be compared. NaN stays NaN.
    """
    values = np.array(strengths, np.float64)
    return percentiles(values, np.array(files)) if len(set(files)) > 1 else values


def percentiles(values: NDArray[np.float64], groups: NDArray) -> NDArray[np.float64]:
    """Each value's, within its group."""
    values = values.copy()
    for name in np.unique(groups):
        rows = np.flatnonzero((groups == name) & ~np.isnan(values))
        values[rows] = 100 * midranks(values[rows]) / max(len(rows), 1)
    return values


def sequence_strengths(table: Mapping[str, list[str]]) -> NDArray[np.float64]:
    """A strength for each kept row of peaks.tsv, in order; NaN where its peaks have none."""
    values = comparable(read_numbers(table["strength"]), table["file"])
    kept = [row for row, status in enumerate(table["status"]) if status == "kept"]
    if len(kept) == len(values):
        return values
    places = list(zip(table["chrom"], table["summit"], strict=True))
    by_id = {table["id"][row]: row for row in kept}
    by_place: dict[tuple[str, str], int] = {}
    for row, status in enumerate(table["status"]):
        if status in ("kept", "merged"):
            leader = by_place[places[row]] = by_id[table["id"][row]]
        elif status == "duplicate":  # it has no id, but follows a peak with its summit
            leader = by_place.get(places[row], row)
        else:
            continue
        values[leader] = np.fmax(values[leader], values[row])
    return values[kept]


def strengths_in(tables: Iterable[Path], ids: list[str]) -> NDArray[np.float64] | None:
    """From the first file that is the peak table of just these sequences, if they differ."""
    for path in filter(Path.is_file, tables):
        with suppress(InputError):  # the name may be that of a table of the user's own
            table = read_tsv(path, ["file", "status", "strength", "id"])
            rows = zip(table["id"], table["status"], strict=True)
            if text_cells([id for id, status in rows if status == "kept"]) == text_cells(ids):
                strengths = sequence_strengths(table)
                return strengths if len(np.unique(strengths)) > 1 else None
    return None
