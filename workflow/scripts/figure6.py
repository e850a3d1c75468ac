from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.motifs.database import load_database
from thicweed_core.paper.logo_columns import save_finders
from thicweed_core.results.clustering import read_outline

with run_job(snakemake) as params:
    save_finders(
        params.names[0],
        read_outline(Path(snakemake.input.tables[0]).parent),
        dict(zip(params.labels, snakemake.input.motifs, strict=True)),
        load_database(params.database),
        snakemake.output.png.removesuffix(".png"),
        params.note,
    )
