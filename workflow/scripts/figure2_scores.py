from thicweed_core.pipeline.job import run_job
from thicweed_core.paper.accuracy import save_scores

with run_job(snakemake):
    save_scores(
        snakemake.output.table,
        int(snakemake.wildcards["sequences"]),
        float(snakemake.wildcards["dirichlet"]),
        files=snakemake.params.files,
        seed=snakemake.params.seed,
        streme=snakemake.params.streme,
        threads=snakemake.threads,
    )
