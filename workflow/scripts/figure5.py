from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.paper.logo_columns import save_factors
from thicweed_core.results.clustering import read_outline

with run_job(snakemake) as params:
    folders = dict.fromkeys(Path(path).parent for path in snakemake.input.tables)
    outlines = dict(zip(params.names, map(read_outline, folders), strict=True))
    stem = snakemake.output.png.removesuffix(".png")
    save_factors(outlines, stem, params.note)
