from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.pipeline.jobs.describe import run_of
from thicweed_core.views.pages.content import Source
from thicweed_core.views.pages.page import write_report

with run_job(snakemake) as params:
    outdir = Path(snakemake.output.page).parent
    sources = [Source(folder=outdir / key, **source) for key, source in params.sources.items()]
    run = run_of(
        **params.run,
        failed=params.failed,
        figures=list(map(Path, snakemake.input.figures)),
        captions=params.captions,
        downloads=Path(snakemake.input.downloads),
        atlas=True,
        variants=params.variants,
        unmapped=params.unmapped,
    )
    write_report(snakemake.output.page, sources, run)
