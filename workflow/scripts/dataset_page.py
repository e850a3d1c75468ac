from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.report.content import Source
from thicweed_core.report.page import write_dataset_page
from thicweed_core.stages.pages import run_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    source = Source(folder=Path(snakemake.output.page).parent, **snakemake.params.source)
    write_dataset_page(source, run_of(**snakemake.params.run))
