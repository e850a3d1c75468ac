from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.assembly import check_assembly
from thicweed_core.genome.index import chromosome_lengths, open_genome
from thicweed_core.stages.chromosomes import write_lengths

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    with open_genome(snakemake.input.genome, snakemake.config["cache"]) as genome:
        lengths = chromosome_lengths(genome)
    for track in snakemake.params.tracks:
        check_assembly(track, lengths)
    write_lengths(snakemake.output.chromosomes, lengths)
