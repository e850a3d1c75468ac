from thicweed_core.pipeline.job import run_job
from thicweed_core.pipeline.jobs.variants import save_variant_table

with run_job(snakemake) as params:
    files, cache = snakemake.input, snakemake.config["cache"]
    datasets = list(zip(params.datasets, files.changes, strict=True))
    save_variant_table(files.variants, files.genome, cache, datasets, snakemake.output.table)
