from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.clustering.settings import Settings
from thicweed_core.finders.comparison import compare
from thicweed_core.finders.enrichment import write_enrichment
from thicweed_core.finders.windows import prepare_searches
from thicweed_core.io.fasta import read_fasta
from thicweed_core.plots.enrichment import draw_enrichment

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    params, files = snakemake.params, (snakemake.input.peaks, snakemake.input.control)
    results = compare(
        read_fasta(snakemake.input.peaks[0]),
        Settings(**params.clustering),
        prepare_searches(*files, snakemake.config["cache"], **params.searches),
        params.outside,
        repeats=params.repeats,
        threads=snakemake.threads,
    )
    write_enrichment(results, snakemake.output.table, snakemake.output.curves)
    method = params.clustering["method"]
    draw_enrichment(results, params.title, snakemake.output.picture, method=method)
