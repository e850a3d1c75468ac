from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.analysis.comparison.api import compare
from thicweed_core.views.pages.comparison import fill_comparison

with run_job(snakemake) as params:
    folder = Path(snakemake.output.page).parent
    ids, names, conditions = zip(*params.members, strict=True)
    found = compare([folder.parents[1] / id for id in ids], names=names, conditions=conditions)
    Path(snakemake.output.beds).mkdir(exist_ok=True)  # empty without coordinates
    fill_comparison(found, folder, plots=True, failed=params.failed, atlas="../../atlas.html")
