from typing import TYPE_CHECKING

from thicweed_core.annotation.tss import save_tss_distances
from thicweed_core.project.job import logging_to
from thicweed_core.stores.clustering import read_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_clustering(snakemake.input.unnamed)
    genes, index = snakemake.input.genes, snakemake.input.start_sites
    save_tss_distances(clustering, genes, snakemake.output.table, index=index)
