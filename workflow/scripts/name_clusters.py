from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.stages.unnamed import store_named
from thicweed_core.stores.clustering import read_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_clustering(hidden := Path(snakemake.input.unnamed))
    named = name_clusters(clustering, snakemake.params.database, factor=snakemake.params.factor)
    store_named(named, hidden)
    for path in snakemake.output:
        if path.endswith(".bed"):
            Path(path).touch()  # empty where the ids of a FASTA hold no coordinates
