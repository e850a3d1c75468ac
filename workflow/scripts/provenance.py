from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.download.record import read_record, write_provenance

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    write_provenance(snakemake.output.table, map(read_record, snakemake.input.records))
