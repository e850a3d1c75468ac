from thicweed_core.pipeline.job import run_job
from thicweed_core.annotation.specific.assessment import assess
from thicweed_core.pipeline.jobs.cluster import read_unnamed
from thicweed_core.results.private import read_private, write_private

with run_job(snakemake):
    files, factors = snakemake.input, snakemake.params.factors
    assessment = assess(read_unnamed(files.unnamed), read_private(files.compendium), factors)
    write_private(snakemake.output.assessment, assessment)
