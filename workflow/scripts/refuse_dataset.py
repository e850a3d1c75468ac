from thicweed_core.pipeline.job import run_job
from thicweed_core.base.errors import InputError

with run_job(snakemake) as params:
    raise InputError(params.problem)
