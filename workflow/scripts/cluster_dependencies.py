from pathlib import Path

from thicweed_core.running.job import run_job
from thicweed_core.finders.dependency import cluster_dependencies
from thicweed_core.outputs.finding import save_dependencies
from thicweed_core.stages.describe import read_named

with run_job(snakemake):
    params = snakemake.params
    clustering, _ = read_named(snakemake.input.unnamed, params.database, params.factor)
    maps = cluster_dependencies(clustering)
    save_dependencies(maps, Path(snakemake.output.table), plots=True, clustering=clustering)
