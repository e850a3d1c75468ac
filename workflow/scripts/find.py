from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.finders.windows import prepare_searches
from thicweed_core.io.files import write_text
from thicweed_core.motifs.database import load_database
from thicweed_core.views.finding import fill_finding

with run_job(snakemake) as params:
    database, folder = load_database(params.database), Path(snakemake.output.logos).parent
    files = snakemake.input.peaks, snakemake.input.control
    (search,) = prepare_searches(*files, snakemake.config["cache"], **params.searches)
    finding = search.run(threads=snakemake.threads)
    fill_finding(finding, folder, database, factor=params.factor, plots=True)
    if not (folder / "sites.bed").exists():
        write_text(folder / "sites.bed", "")  # sequences without coordinates give none
