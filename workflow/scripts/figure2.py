from thicweed_core.pipeline.job import run_job
from thicweed_core.paper.accuracy import save_accuracy

with run_job(snakemake) as params:
    stem = snakemake.output.png.removesuffix(".png")
    save_accuracy(snakemake.input.scores, stem, params.seed)
