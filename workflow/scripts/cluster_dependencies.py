from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.finders.dependency import cluster_dependencies
from thicweed_core.pipeline.jobs.describe import with_names
from thicweed_core.results.private import read_private
from thicweed_core.views.finding import save_dependencies

with run_job(snakemake) as params:
    found = read_private(snakemake.input.clustering)
    clustering, _ = with_names(found, params.database, params.factor)
    maps = cluster_dependencies(clustering)
    save_dependencies(maps, Path(snakemake.output.table), plots=True, clustering=clustering)
