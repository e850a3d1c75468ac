from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.sites import SITES, read_sites
from thicweed_core.annotation.tss import save_tss_distances

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    sites = read_sites(Path(snakemake.input.unnamed, SITES))
    genes, index = snakemake.input.genes, snakemake.input.start_sites
    save_tss_distances(sites, genes, snakemake.output.table, index=index)
