"""Who is who among the rows: peaks, their copies, and the two halves of the controls."""

import logging
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.base.sequences import Sequences, joined
from thicweed_core.clustering.refined.component import Peaks
from thicweed_core.clustering.refined.kernels.copies import find_copies
from thicweed_core.clustering.refined.mixture import Rows
from thicweed_core.clustering.settings import Settings
from thicweed_core.kernels.scan import pack
from thicweed_core.kernels.shuffling import shuffled

log = logging.getLogger(__name__)

SAMPLE = 8000  # rows, where a sample will do: it shows a share of 1 in 1,000
HEAVY_OVERLAP = 0.2  # of the peaks are copies; repeats alone seldom give half of this

Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Samples:
    """Rows are numbered as in `peaks.sequences`: the peaks, and then the controls or shuffles."""

    peaks: Peaks
    everyone: Numbers  # the peaks that have a base
    is_distinct: NDArray[np.bool_]  # by row: a peak that repeats no earlier one
    guiding: Numbers  # the controls that act in the search
    null: Numbers  # the other controls, which measure its result; without controls, shuffles

    @classmethod
    def prepare(
        cls,
        sequences: Sequences,
        rows: Numbers,
        controls: Sequences | None,
        settings: Settings,
        rng: Generator,
    ) -> "Samples":
        null = controls or shuffled(sequences.take(np.resize(rng.permutation(rows), SAMPLE)), rng)
        both = joined([sequences, null])
        packed, is_distinct = pack(both), np.zeros(len(both), bool)
        is_distinct[rows] = ~find_copies(packed, rows)
        if (copies := len(rows) - np.count_nonzero(is_distinct)) > HEAVY_OVERLAP * len(rows):
            log.warning(
                f"{copies:,} of {len(rows):,} sequences overlap or repeat an earlier one. All are "
                "assigned, but each place counts once as evidence. Merge replicates, or cut the "
                "sequences with --thin-overlaps."
            )
        peaks = Peaks.prepare(both, packed, np.flatnonzero(is_distinct), settings)
        others = len(sequences) + rng.permutation(len(null))
        guiding = min(len(null) // 2, SAMPLE) if controls else 0
        return cls(peaks, rows, is_distinct, np.sort(others[:guiding]), np.sort(others[guiding:]))

    @property
    def distinct(self) -> Numbers:
        return self.everyone[self.is_distinct[self.everyone]]

    @property
    def controls(self) -> Rows | None:
        return self.rows(self.guiding) if len(self.guiding) else None

    def rows(self, numbers: Numbers) -> Rows:
        return Rows.of(self.peaks, numbers)

    def searched(self, most: int, rng: Generator) -> Rows:
        return self.rows(np.sort(rng.permutation(self.distinct)[:most]))

    def with_codes(self, codes: NDArray[np.uint8]) -> "Samples":
        """The same rows and background, with other bases."""
        sequences = replace(self.peaks.sequences, codes=codes)
        return replace(self, peaks=replace(self.peaks, sequences=sequences, packed=pack(sequences)))
