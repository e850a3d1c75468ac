from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.genome.flanks import save_flanks
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.io.fasta import warn_if_rna
from thicweed_core.stages.fasta_dataset import save_sequences

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    fasta, table = snakemake.output.fasta, snakemake.output.table
    if snakemake.input.genome:
        save_flanks(
            list(snakemake.input.peaks),
            snakemake.input.genome,
            FlankSettings(**snakemake.params.settings),
            cache=snakemake.config["cache"],
            fasta=fasta,
            table=table,
            blacklist=snakemake.input.blacklist or None,
        )
    else:
        if snakemake.config["reverse_complements"]:
            warn_if_rna(snakemake.input.peaks[0])
        save_sequences(snakemake.input.peaks[0], fasta=fasta, table=table)
