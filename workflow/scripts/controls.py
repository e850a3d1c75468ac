from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.genome.controls import save_controls
from thicweed_core.genome.settings import FlankSettings

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    save_controls(
        snakemake.input.genome,
        FlankSettings(**snakemake.params.settings),
        cache=snakemake.config["cache"],
        peaks=snakemake.input.fasta,
        table=snakemake.input.table,
        fasta=snakemake.output.fasta,
        blacklist=snakemake.input.blacklist or None,
        seed=snakemake.params.seed,
    )
