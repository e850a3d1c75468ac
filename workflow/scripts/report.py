from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.report.content import Source
from thicweed_core.report.page import figures_in, write_report
from thicweed_core.stages.pages import run_of

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    params, outdir = snakemake.params, Path(snakemake.output.page).parent
    sources = [Source(folder=outdir / key, **source) for key, source in params.sources.items()]
    figures = [Path(path).name for path in snakemake.input.figures]
    run = run_of(
        **params.run,
        failed=params.failed,
        figures=figures_in(outdir / "figures", figures, params.captions),
        downloads=Path(snakemake.input.downloads),
        atlas=True,
    )
    write_report(snakemake.output.page, sources, run)
