from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.clustering.store import read_clustering
from thicweed_core.pipeline.job import logging_to
from thicweed_core.plots.clusters import draw_clusters

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    folder = Path(snakemake.input.run).parent
    draw_clusters(read_clustering(folder), folder)
