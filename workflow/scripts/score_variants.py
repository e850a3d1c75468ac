from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.pipeline.jobs.variants import save_changes

with run_job(snakemake):
    files, cache = snakemake.input, snakemake.config["cache"]
    folder = Path(files.peaks).parent
    save_changes(folder, files.variants, files.genome, cache, snakemake.output.changes)
