from thicweed_core.pipeline.job import run_job
from thicweed_core.finders.enrichment import compare, write_enrichment
from thicweed_core.finders.windows import prepare_searches
from thicweed_core.io.fasta import read_fasta
from thicweed_core.model.settings import Settings
from thicweed_core.views.plots.enrichment import draw_enrichment

with run_job(snakemake) as params:
    files = snakemake.input.peaks, snakemake.input.control
    results = compare(
        read_fasta(snakemake.input.peaks[0]),
        Settings(**params.clustering),
        prepare_searches(*files, snakemake.config["cache"], **params.searches),
        dict(zip(params.labels, snakemake.input.outside, strict=True)),
        repeats=params.repeats,
        threads=snakemake.threads,
    )
    write_enrichment(results, snakemake.output.table, snakemake.output.curves)
    method = params.clustering["method"]
    draw_enrichment(results, params.title, snakemake.output.picture, method=method)
