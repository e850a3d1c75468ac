"""Numbers from the cells of our own tables."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from thicweed_core.io.tsv import MISSING


def read_numbers(cells: Iterable[str]) -> NDArray[np.float64]:
    """NA becomes NaN."""
    return np.array([np.nan if cell == MISSING else float(cell) for cell in cells])
