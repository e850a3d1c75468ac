from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.annotation.naming import name_clusters
from thicweed_core.clustering.api import cluster
from thicweed_core.motifs.database import load_database
from thicweed_core.project.job import logging_to
from thicweed_core.stores.clustering import store_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    database = load_database(snakemake.params.database)
    clustering = cluster(
        snakemake.input.fasta, threads=snakemake.threads, **snakemake.params.settings
    )
    clustering = name_clusters(clustering, database, threads=snakemake.threads)
    store_clustering(clustering, Path(snakemake.output.run).parent)
    Path(snakemake.output.sites).touch()  # empty where the ids of a FASTA hold no coordinates
