from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.annotation.tracks import Track
from thicweed_core.clustering.api import recluster
from thicweed_core.paper.joined_panel import save_joined_panel
from thicweed_core.stores.clustering import read_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_clustering(Path(snakemake.input.runs[0]).parent)
    joined = recluster(clustering, max_clusters=snakemake.params.clusters)
    save_joined_panel(
        name_clusters(joined, snakemake.params.database, factor=snakemake.params.factor),
        snakemake.output.clustering,
        title=snakemake.params.title,
        tracks=[Track(*column) for column in snakemake.params.columns],
        genes=snakemake.input.genes or None,
        index=snakemake.input.start_sites or None,
        note=snakemake.params.note,
    )
