"""Who is who among the rows: peaks, their copies, and the two halves of the controls."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import pack
from thicweed_core.base.kernels.shuffling import shuffled
from thicweed_core.base.sequences import Sequences, joined
from thicweed_core.model.inputs import distinct_rows
from thicweed_core.model.refined.background import fit_background
from thicweed_core.model.refined.component import Dna
from thicweed_core.model.refined.mixture import Rows
from thicweed_core.model.refined.tuning import SAMPLE
from thicweed_core.model.result import Cluster
from thicweed_core.model.settings import Settings

Numbers = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Samples:
    """Rows are numbered as in `dna.sequences`: the peaks, and then the controls or shuffles."""

    sequences: Sequences  # the peaks alone
    dna: Dna
    everyone: Numbers  # the peaks that have a base
    is_distinct: NDArray[np.bool_]  # by row: a peak that repeats no earlier one
    guiding: Numbers  # the controls that act in the search
    null: Numbers  # the other controls, which test its result; without controls, shuffles

    @classmethod
    def prepare(
        cls,
        sequences: Sequences,
        rows: Numbers,
        controls: Sequences | None,
        settings: Settings,
        rng: Generator,
    ) -> "Samples":
        models = np.resize(rng.permutation(rows), SAMPLE // 2)
        null = controls or shuffled(sequences.take(models), rng)
        both = joined([sequences, null])
        packed, is_distinct = pack(both), np.zeros(len(both), bool)
        is_distinct[distinct := distinct_rows(sequences, rows)] = True
        background = fit_background(packed, distinct, both_strands=settings.reverse_complements)
        dna = Dna.prepare(both, packed, both.lengths[distinct], background, settings)
        others = len(sequences) + rng.permutation(len(null))
        halves = np.split(others, [min(len(null) // 2, SAMPLE) if controls else 0])
        return cls(sequences, dna, rows, is_distinct, *map(np.sort, halves))

    @cached_property
    def distinct(self) -> Numbers:
        return np.flatnonzero(self.is_distinct)

    @property
    def has_controls(self) -> bool:
        return len(self.guiding) > 0

    @property
    def controls(self) -> Rows | None:
        return Rows.of(self.dna, self.guiding) if self.has_controls else None

    def searched(self, most: int, rng: Generator) -> Rows:
        return Rows.of(self.dna, np.sort(rng.permutation(self.distinct)[:most]))

    def with_codes(self, codes: NDArray[np.uint8]) -> "Samples":
        """The same rows and background, with other bases."""
        sequences = replace(self.dna.sequences, codes=codes)
        return replace(self, dna=replace(self.dna, sequences=sequences, packed=pack(sequences)))

    def measured(self, cluster: Cluster, in_controls: int, q_value: float) -> Cluster:
        """The cluster with what the controls say of it, if there are any."""
        if not self.has_controls:
            return cluster
        share, controls = cluster.size / len(self.everyone), len(self.null)
        enrichment = share / (max(in_controls, 1) / controls)
        return replace(
            cluster, control_share=in_controls / controls, enrichment=enrichment, q_value=q_value
        )
