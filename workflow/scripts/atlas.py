from pathlib import Path

from thicweed_core.running.job import run_job
from thicweed_core.report.atlas import write_atlas

with run_job(snakemake):
    write_atlas(
        Path(snakemake.output.page).parent,
        snakemake.input.summaries,
        simulated=snakemake.params.simulated,
        report=snakemake.params.report,
        failed=snakemake.params.failed,
    )
