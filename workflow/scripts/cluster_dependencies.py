from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.finders.dependency import cluster_dependencies
from thicweed_core.pipeline.jobs.describe import read_named
from thicweed_core.views.finding import save_dependencies

with run_job(snakemake):
    params = snakemake.params
    clustering, _ = read_named(snakemake.input.unnamed, params.database, params.factor)
    maps = cluster_dependencies(clustering)
    save_dependencies(maps, Path(snakemake.output.table), plots=True, clustering=clustering)
