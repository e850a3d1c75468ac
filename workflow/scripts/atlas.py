from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.report.atlas import write_atlas

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    write_atlas(
        Path(snakemake.output.page).parent,
        snakemake.input.summaries,
        simulated=snakemake.params.simulated,
        failed=snakemake.params.failed,
    )
