"""Aligned groups of sequences: what both methods find, before it is numbered and described."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import Sequences
from thicweed_core.motifs.alignment import Alignment


@dataclass(frozen=True, eq=False)
class Aligned:
    """`sites` holds `2 * position + strand` of each row's window, as in `kernels.scan`."""

    rows: NDArray[np.int64]
    sites: NDArray[np.int64]
    evidence: float = math.nan
    kind: str | None = None  # where the search has told motif from repeat already
    control_share: float = math.nan
    q_value: float = math.nan
    enrichment: float = math.nan

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def reverse(self) -> NDArray[np.bool_]:
        return self.sites % 2 == 1

    def starts(self, width: int) -> NDArray[np.int64]:
        return self.sites // 2 - np.where(self.reverse, (width - 1) // 2, width // 2)

    def places(self, columns: NDArray[np.int64], width: int) -> NDArray[np.int64]:
        """(rows, columns): where on its sequence each of these columns of a window lies."""
        steps = np.where(self.reverse[:, None], width // 2 - columns, columns - width // 2)
        return self.sites[:, None] // 2 + steps

    def windows(self, sequences: Sequences, width: int) -> NDArray[np.uint8]:
        return sequences.windows(self.rows, self.starts(width), self.reverse, width)

    def counts(self, sequences: Sequences, width: int) -> NDArray[np.float64]:
        """The (W, 4) counts of A, C, G and T in the windows."""
        counts = np.zeros((width, 4))
        for windows in self._window_chunks(sequences, width):
            counts += np.stack([(windows == base).sum(axis=0) for base in range(4)], axis=1)
        return counts

    def scores(self, sequences: Sequences, weights: NDArray[np.float64]) -> NDArray[np.float64]:
        """Each window's sum of (W, 4) weights. N adds nothing."""
        padded, columns = np.pad(weights, ((0, 0), (0, 1))), np.arange(len(weights))
        chunks = self._window_chunks(sequences, len(weights))
        return np.concatenate([padded[columns, windows].sum(axis=1) for windows in chunks])

    def _window_chunks(self, sequences: Sequences, width: int) -> Iterator[NDArray[np.uint8]]:
        step = 1 + 100_000 // width
        for start in range(0, len(self), step):
            yield self.subset(slice(start, start + step)).windows(sequences, width)

    def subset(self, chosen: NDArray | slice) -> "Aligned":
        return Aligned(self.rows[chosen], self.sites[chosen])

    def thinned(self, most: int) -> "Aligned":
        return self.subset(slice(None, None, -(-len(self) // most)))

    def shifted(self, columns: int) -> "Aligned":
        """The same sites, with the motif this many columns further right in the window."""
        return replace(self, sites=self.sites + np.where(self.reverse, 2 * columns, -2 * columns))

    def flipped(self, width: int) -> "Aligned":
        """The same windows, read on the other strand."""
        return replace(self, sites=self.sites ^ 1).shifted(width % 2 - 1)

    def placed(self, reverse: bool, shift: int, width: int) -> "Aligned":
        return (self.flipped(width) if reverse else self).shifted(shift)

    def aligned(self, alignment: Alignment, width: int) -> "Aligned":
        return self.placed(alignment.reverse, alignment.shift, width)


def join(groups: list[Aligned]) -> Aligned:
    return Aligned(
        np.concatenate([group.rows for group in groups]),
        np.concatenate([group.sites for group in groups]),
    )
