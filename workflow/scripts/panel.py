from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.annotation.digest import read_digest
from thicweed_core.annotation.rows import save_rows
from thicweed_core.annotation.tracks import Track
from thicweed_core.plots.panel import draw_panel
from thicweed_core.stores.clustering import read_without_occurrences

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_without_occurrences(Path(snakemake.input.run).parent)
    columns = zip(snakemake.params.columns, map(read_digest, snakemake.input.digests), strict=True)
    save_rows(clustering, snakemake.output.rows)
    draw_panel(
        clustering,
        title=snakemake.params.title,
        signals=[(Track(*column), digest) for column, digest in columns],
        tss=snakemake.input.tss or None,
        outputs=[snakemake.output.png, snakemake.output.pdf],
    )
