from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.clustering.store import read_clustering
from thicweed_core.finders.dependency import cluster_dependencies
from thicweed_core.finders.store import save_dependencies
from thicweed_core.pipeline.job import logging_to

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    maps = cluster_dependencies(read_clustering(Path(snakemake.input.run).parent))
    save_dependencies(maps, Path(snakemake.output.table), plots=True)
