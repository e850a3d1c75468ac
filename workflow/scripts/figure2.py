from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.paper.accuracy import save_accuracy

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    stem = Path(snakemake.output.png).with_suffix("")
    save_accuracy(snakemake.input.scores, stem, snakemake.params.seed)
