from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.tss import index_genes

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    index_genes(snakemake.input.genes, snakemake.output.start_sites)
