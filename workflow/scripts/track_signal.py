from typing import TYPE_CHECKING

from thicweed_core.annotation.assembly import check_assembly
from thicweed_core.annotation.signal import save_signal
from thicweed_core.annotation.tracks import Track
from thicweed_core.project.chromosomes import read_lengths
from thicweed_core.project.job import logging_to
from thicweed_core.stores.clustering import read_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    for path in snakemake.input.strands:
        check_assembly(path, read_lengths(snakemake.input.chromosomes))
    kind = snakemake.params.track["kind"]
    track = Track(snakemake.wildcards["track"], kind, *snakemake.input.strands)
    save_signal(read_clustering(snakemake.input.unnamed), track, snakemake.output.table)
