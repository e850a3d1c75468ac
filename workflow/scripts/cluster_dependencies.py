from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.finders.dependency import cluster_dependencies
from thicweed_core.outputs.finding import save_dependencies
from thicweed_core.stores.clustering import read_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_clustering(Path(snakemake.input.run).parent)
    maps = cluster_dependencies(clustering)
    save_dependencies(maps, Path(snakemake.output.table), plots=True, clustering=clustering)
