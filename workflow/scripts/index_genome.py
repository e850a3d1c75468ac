from typing import TYPE_CHECKING

from thicweed_core.genome.index import chromosome_lengths, open_genome
from thicweed_core.io.tsv import write_tsv
from thicweed_core.pipeline.job import logging_to

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    with open_genome(snakemake.input.genome, snakemake.config["cache"]) as genome:
        lengths = chromosome_lengths(genome)
    write_tsv(
        snakemake.output.chromosomes, {"chrom": list(lengths), "length": list(lengths.values())}
    )
