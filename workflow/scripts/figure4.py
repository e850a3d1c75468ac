from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.paper.recurring import save_recurring

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    runs = zip(snakemake.params.names, snakemake.input.runs, strict=True)
    stem = Path(snakemake.output.png).with_suffix("")
    save_recurring({name: Path(run).parent for name, run in runs}, stem, snakemake.params.note)
