from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.finders.windows import prepare_searches
from thicweed_core.motifs.database import load_database
from thicweed_core.outputs.finding import write_finding

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    database, folder = load_database(snakemake.params.database), Path(snakemake.output.logos).parent
    files = snakemake.input.peaks, snakemake.input.control
    (search,) = prepare_searches(*files, snakemake.config["cache"], **snakemake.params.searches)
    finding = search.run(threads=snakemake.threads)
    write_finding(finding, folder, database=database, factor=snakemake.params.factor)
    (folder / "sites.bed").touch()  # sequences without coordinates give none
