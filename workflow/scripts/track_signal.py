from pathlib import Path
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
    check_assembly(snakemake.input.bigwig, read_lengths(snakemake.input.chromosomes))
    clustering = read_clustering(Path(snakemake.input.run).parent)
    track = Track(snakemake.wildcards["track"], snakemake.params.kind, snakemake.input.bigwig)
    save_signal(clustering, track, snakemake.output.table)
