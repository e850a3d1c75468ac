from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.analysis.prediction.study import Study
from thicweed_core.views.pages.variants import write_variants

with run_job(snakemake):
    files, cache = snakemake.input, snakemake.config["cache"]
    study = Study([Path(model).parent for model in files.models], None)
    write_variants(study, files.variants, files.genome, cache, snakemake.output, snakemake.threads)
