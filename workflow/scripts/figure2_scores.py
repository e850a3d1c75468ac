from thicweed_core.pipeline.job import run_job
from thicweed_core.paper.accuracy import save_scores

with run_job(snakemake) as params:
    save_scores(
        snakemake.output.table,
        int(snakemake.wildcards["sequences"]),
        float(snakemake.wildcards["dirichlet"]),
        files=params.files,
        seed=params.seed,
        streme=params.streme,
        threads=snakemake.threads,
    )
