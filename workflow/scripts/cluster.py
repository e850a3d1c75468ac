from dataclasses import replace
from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.model.api import cluster, with_repeats
from thicweed_core.results.private import write_private
from thicweed_core.sequences.overlaps import unbound
from thicweed_core.sequences.repeats import repeats_beside

with run_job(snakemake) as params:
    fasta, settings = snakemake.input.fasta, params.settings
    control = next(iter(snakemake.input.control), None)
    if control and not params.drawn:
        control = unbound(control, fasta)
    clustering = cluster(fasta, control=control, threads=snakemake.threads, **settings)
    if repeats := repeats_beside(Path(fasta)):
        clustering = with_repeats(clustering, repeats, snakemake.threads)
    against = params.against if clustering.controls else ""
    write_private(snakemake.output.clustering, replace(clustering, against=against))
