from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.outputs.clustering import draw_clusters
from thicweed_core.stores.clustering import read_without_occurrences

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    folder = Path(snakemake.input.run).parent
    draw_clusters(read_without_occurrences(folder), folder)
