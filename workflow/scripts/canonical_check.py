from pathlib import Path
from typing import TYPE_CHECKING

from thicweed_core.running.job import logging_to
from thicweed_core.motifs.database import load_database
from thicweed_core.paper.canonical import check_canonical, save_checks
from thicweed_core.stores.clustering import read_without_occurrences

if TYPE_CHECKING:
    from snakemake.iocontainers import snakemake

with logging_to(snakemake.log[0]):
    database = load_database(snakemake.params.database)
    runs = zip(snakemake.params.names, snakemake.params.factors, snakemake.input.runs, strict=True)
    checks = [
        check_canonical(name, factor, read_without_occurrences(Path(run).parent), database)
        for name, factor, run in runs
    ]
    stem = Path(snakemake.output.png).with_suffix("")
    save_checks(checks, stem, snakemake.params.note)
