from dataclasses import replace

from thicweed_core.pipeline.job import run_job
from thicweed_core.model.api import cluster
from thicweed_core.results.private import write_private
from thicweed_core.sequences.controls import unbound

with run_job(snakemake) as params:
    fasta, settings = snakemake.input.fasta, params.settings
    control = next(iter(snakemake.input.control), None)
    if control and not params.drawn:
        control = unbound(control, fasta)
    clustering = cluster(fasta, control=control, threads=snakemake.threads, **settings)
    against = params.against if clustering.controls else ""
    write_private(snakemake.output.clustering, replace(clustering, against=against))
