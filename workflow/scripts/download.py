from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.download.assemblies import recognise_assembly
from thicweed_core.download.client import Client
from thicweed_core.download.fetch import Request, fetch
from thicweed_core.download.record import write_record
from thicweed_core.project.chromosomes import read_lengths
from thicweed_core.project.job import logging_to

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    wanted = dict(snakemake.params.request)
    if snakemake.input.chromosomes:
        wanted["assembly"] = recognise_assembly(read_lengths(snakemake.input.chromosomes))
    cached, record = fetch(Client.from_config(snakemake.config), Request(**wanted))
    write_record(snakemake.output.record, record)
    link = Path(snakemake.output.file)
    link.unlink(missing_ok=True)
    link.symlink_to(cached)
