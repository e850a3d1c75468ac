from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.genome.settings import FlankSettings
from thicweed_core.project.job import logging_to
from thicweed_core.report.content import Source
from thicweed_core.report.page import Run, figures_in, files_by_folder, write_report

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    params, outdir = snakemake.params, Path(snakemake.output.page).parent
    files = files_by_folder([*params.files, *snakemake.input.signals], outdir)
    sources = [
        Source(folder=outdir / key, files=files[key], **labels)
        for key, labels in params.datasets.items()
    ]
    run = Run(
        flanks=FlankSettings(**params.flanks),
        references={key: Path(source).name for key, source in params.references.items()},
        simulated=params.simulated,
        failed=params.failed,
        figures=figures_in(outdir / "figures", files.get("figures", []), params.captions),
        downloads=Path(snakemake.input.downloads),
    )
    write_report(snakemake.output.page, sources, run)
