from thicweed_core.pipeline.job import run_job
from thicweed_core.annotation.tss import index_genes

with run_job(snakemake):
    index_genes(snakemake.input.genes, snakemake.output.start_sites)
