from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.paper.accuracy import save_scores

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    save_scores(
        snakemake.output.table,
        int(snakemake.wildcards["sequences"]),
        float(snakemake.wildcards["dirichlet"]),
        files=snakemake.params.files,
        seed=snakemake.params.seed,
        streme=snakemake.params.streme,
        threads=snakemake.threads,
    )
