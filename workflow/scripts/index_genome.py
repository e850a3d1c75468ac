from thicweed_core.running.job import run_job
from thicweed_core.annotation.assembly import check_assembly
from thicweed_core.genome.index import chromosome_lengths, open_genome
from thicweed_core.stages.chromosomes import write_lengths

with run_job(snakemake):
    with open_genome(snakemake.input.genome, snakemake.config["cache"]) as genome:
        lengths = chromosome_lengths(genome)
    for track in snakemake.params.checks:
        check_assembly(track, lengths)
    write_lengths(snakemake.output.chromosomes, lengths)
