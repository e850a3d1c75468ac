from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.clustering.store import read_clustering
from thicweed_core.pipeline.job import logging_to

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_clustering(Path(snakemake.input.run).parent)
    save_tss_distances(clustering, snakemake.input.genes, snakemake.output.table)
