from typing import TYPE_CHECKING

from thicweed_core.genome.flanks import save_flanks
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.pipeline.job import logging_to

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    save_flanks(
        snakemake.input.peaks,
        snakemake.input.genome,
        FlankSettings(**snakemake.params.settings),
        cache=snakemake.config["cache"],
        fasta=snakemake.output.fasta,
        table=snakemake.output.table,
    )
