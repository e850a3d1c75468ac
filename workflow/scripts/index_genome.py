from thicweed_core.pipeline.job import run_job
from thicweed_core.annotation.sites import check_assembly
from thicweed_core.sequences.index import chromosome_lengths, open_genome, write_lengths

with run_job(snakemake) as params:
    with open_genome(snakemake.input.genome, snakemake.config["cache"]) as genome:
        lengths = chromosome_lengths(genome)
    for track in params.checks:
        check_assembly(track, lengths)
    write_lengths(snakemake.output.chromosomes, lengths)
