from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.pipeline.study.files import write_study

with run_job(snakemake):
    write_study(Path(snakemake.output.files[0]).parent)
