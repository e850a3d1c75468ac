from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.motifs.database import load_database
from thicweed_core.paper.logo_columns import save_finders
from thicweed_core.stores.clustering import read_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    save_finders(
        snakemake.params.names[0],
        read_clustering(Path(snakemake.input.runs[0]).parent),
        dict(zip(snakemake.params.labels, snakemake.input.motifs, strict=True)),
        load_database(snakemake.params.database),
        Path(snakemake.output.png).with_suffix(""),
        snakemake.params.note,
    )
