from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.paper.timing import save_timings, time_methods
from thicweed_core.simulation.benchmark_sizes import SIZES

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    rows = time_methods(
        (snakemake.params.sampled[0], snakemake.input.sampled[0]),
        dict(zip(snakemake.params.names, snakemake.input.datasets, strict=True)),
        SIZES[snakemake.params.size],
        snakemake.params.settings,
        snakemake.params.streme,
    )
    stem = Path(snakemake.output.png).with_suffix("")
    save_timings(rows, stem, snakemake.params.origin)
