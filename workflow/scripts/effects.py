from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.digest import read_digest
from thicweed_core.annotation.effects import measure_effects, write_effects
from thicweed_core.annotation.measures import read_measures
from thicweed_core.io.tsv import read_tsv

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    assignments = read_tsv(Path(snakemake.input.unnamed, "assignments.tsv"))
    labels = np.array(assignments["cluster"], np.int64)
    names = [name for name, _, _ in snakemake.params.columns]
    measures = read_measures(
        signals=list(zip(names, map(read_digest, snakemake.input.digests), strict=True)),
        tss=snakemake.input.tss or None,
        peaks=snakemake.input.peaks,
    )
    write_effects(snakemake.output.table, measure_effects(labels, measures))
