from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.clustering.api import cluster
from thicweed_core.stages.controls import usable_control
from thicweed_core.stages.unnamed import store_unnamed

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    control = usable_control(snakemake.input.control, drawn=snakemake.params.drawn)
    clustering = cluster(
        snakemake.input.fasta,
        control=control,
        threads=snakemake.threads,
        **snakemake.params.settings,
    )
    store_unnamed(clustering, Path(snakemake.output.unnamed), placed=snakemake.params.placed)
