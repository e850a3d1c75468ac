from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.views.pages.atlas import write_atlas
from thicweed_core.views.pages.prevalence import controls_by_dataset

with run_job(snakemake) as params:
    write_atlas(
        Path(snakemake.output.page).parent,
        snakemake.input.summaries,
        controls=controls_by_dataset(snakemake.input.controls, params.controlled),
        simulated=params.simulated,
        report=params.report,
        failed=params.failed,
    )
