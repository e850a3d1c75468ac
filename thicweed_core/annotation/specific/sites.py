"""Which sequences hold a site of a motif, by one rule for every set of sequences."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import (
    FORBIDDEN,
    Table,
    allowed_sites,
    best_sites,
    pack,
    table_for,
)
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.motifs.scanning import STEPS_PER_BIT, score_steps, score_tail

LEAST_BITS = 7  # a long motif reaches any of our p-values with less than no evidence

_EVEN = np.full(4, 0.25)


class Probe(NamedTuple):
    """A motif, ready for scanning. `least` has the score of a site at each p-value."""

    table: Table
    least: NDArray[np.float64]


def probe_for(motif: Motif, p_values: tuple[float, ...]) -> Probe:
    """P-values are those of a place in even, random DNA. The best word is always a site."""
    steps = score_steps(motif, _EVEN)
    floor = steps.min(axis=1, keepdims=True)
    tail = score_tail(steps - floor, _EVEN)
    first = np.searchsorted(-tail, -np.array(p_values))
    first = np.minimum(np.maximum(first, LEAST_BITS * STEPS_PER_BIT - floor.sum()), len(tail) - 1)
    table = table_for(steps / STEPS_PER_BIT)
    rounding = motif.width / 2 / table.scale
    return Probe(table, (first + floor.sum()) / STEPS_PER_BIT - rounding)


class Scanner:
    """Sequences, ready for many motifs. A site's middle must lie in the `central` share of one."""

    def __init__(self, sequences: Sequences, *, both_strands: bool, central: float = 1) -> None:
        self._packed, self._rows = pack(sequences), np.flatnonzero(sequences.lengths)
        self._size, longest = len(sequences), self._packed.longest
        self._bonus = allowed_sites(longest, 1, shifts=True, both_strands=both_strands)
        offsets = np.arange(len(self._bonus)) // 2 - longest // 2
        self._bonus[np.abs(offsets) > central * longest / 2] = FORBIDDEN

    def holds(self, probe: Probe) -> NDArray[np.bool_]:
        """By p-value and sequence, whether there is a site."""
        scores = np.full(self._size, -np.inf)
        scores[self._rows] = best_sites(self._packed, self._rows, probe.table, self._bonus)[1]
        return scores >= probe.least[:, None]
