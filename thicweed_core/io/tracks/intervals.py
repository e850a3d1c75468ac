"""Stretches of one chromosome that each have a value, as tracks hold them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Intervals(NamedTuple):
    """`[starts, ends)` are sorted, and do not overlap."""

    starts: NDArray[np.integer]
    ends: NDArray[np.integer]
    values: NDArray[np.float32]

    def between(self, start: int | np.integer, end: int | np.integer) -> "Intervals":
        """Those that touch `[start, end)`."""
        part = slice(self.ends.searchsorted(start, "right"), self.starts.searchsorted(end))
        return Intervals(self.starts[part], self.ends[part], self.values[part])
