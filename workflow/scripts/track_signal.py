from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.assembly import check_assembly
from thicweed_core.annotation.digest import digest_of, write_digest
from thicweed_core.annotation.signal import save_signal
from thicweed_core.annotation.sites import SITES, read_sites
from thicweed_core.annotation.tracks import Track
from thicweed_core.stages.chromosomes import read_lengths

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    for path in snakemake.input.strands:
        check_assembly(path, read_lengths(snakemake.input.chromosomes))
    kind = snakemake.params.track["kind"]
    track = Track(snakemake.wildcards["track"], kind, *snakemake.input.strands)
    sites = read_sites(Path(snakemake.input.unnamed, SITES))
    signal = save_signal(sites, track, snakemake.output.table)
    write_digest(snakemake.output.digest, digest_of(signal, sites.labels, sites.scores))
