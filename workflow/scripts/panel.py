from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.annotation.rows import save_rows
from thicweed_core.annotation.tracks import Track
from thicweed_core.plots.panel import draw_panel
from thicweed_core.project.job import logging_to
from thicweed_core.stores.clustering import read_clustering

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    clustering = read_clustering(Path(snakemake.input.run).parent)
    columns = zip(snakemake.params.columns, snakemake.input.signals, strict=True)
    save_rows(clustering, snakemake.output.rows)
    draw_panel(
        clustering,
        title=snakemake.params.title,
        signals=[(Track(name, kind, source), table) for (name, kind, source), table in columns],
        tss=snakemake.input.tss or None,
        outputs=[snakemake.output.png, snakemake.output.pdf],
    )
