from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.project.job import logging_to
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.project.unnamed import read_unnamed, store_names

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_unnamed(Path(snakemake.input.unnamed))
    named = name_clusters(clustering, snakemake.params.database, factor=snakemake.params.factor)
    store_names(named, Path(snakemake.output.run).parent)
