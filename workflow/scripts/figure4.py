from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.paper.recurring import save_recurring
from thicweed_core.views.pages.prevalence import controls_by_dataset

with run_job(snakemake) as params:
    files = snakemake.input
    folders = {n: Path(path).parent for n, path in zip(params.names, files.records, strict=True)}
    controls = controls_by_dataset(files.controls, params.controlled)
    save_recurring(folders, snakemake.output.png.removesuffix(".png"), params.note, controls)
