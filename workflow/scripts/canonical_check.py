from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.motifs.database import load_database
from thicweed_core.paper.canonical import check_canonical, save_checks
from thicweed_core.results.clustering import read_clustering

with run_job(snakemake) as params:
    database = load_database(params.database)
    folders = dict.fromkeys(Path(path).parent for path in snakemake.input.tables)
    shown = params.names, params.factors, map(read_clustering, folders)
    checks = [check_canonical(*each, database) for each in zip(*shown, strict=True)]
    stem = snakemake.output.png.removesuffix(".png")
    save_checks(checks, stem, params.note)
