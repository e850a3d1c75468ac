from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.clustering.store import read_clustering
from thicweed_core.figures.logo_columns import save_factors
from thicweed_core.pipeline.job import logging_to

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    runs = zip(snakemake.params.names, snakemake.input.runs, strict=True)
    clusterings = {name: read_clustering(Path(run).parent) for name, run in runs}
    stem = Path(snakemake.output.png).with_suffix("")
    save_factors(clusterings, stem, snakemake.params.note)
