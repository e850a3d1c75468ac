from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.paper.logo_columns import save_factors
from thicweed_core.stores.clustering import read_outline

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    runs = zip(snakemake.params.names, snakemake.input.runs, strict=True)
    outlines = {name: read_outline(Path(run).parent) for name, run in runs}
    stem = Path(snakemake.output.png).with_suffix("")
    save_factors(outlines, stem, snakemake.params.note)
