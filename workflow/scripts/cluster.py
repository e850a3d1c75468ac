from dataclasses import replace

from thicweed_core.pipeline.job import run_job
from thicweed_core.model.api import cluster
from thicweed_core.pipeline.jobs.cluster import usable_control, write_unnamed

with run_job(snakemake):
    fasta, settings = snakemake.input.fasta, snakemake.params.settings
    control = usable_control(snakemake.input.control, drawn=snakemake.params.drawn)
    clustering = cluster(fasta, control=control, threads=snakemake.threads, **settings)
    against = snakemake.params.against if clustering.controls else ""
    write_unnamed(snakemake.output.unnamed, replace(clustering, against=against))
