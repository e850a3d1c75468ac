from itertools import zip_longest

from thicweed_core.pipeline.job import run_job
from thicweed_core.pipeline.jobs.specific import save_compendium
from thicweed_core.sequences.settings import FlankSettings

with run_job(snakemake) as params:
    files = snakemake.input
    save_compendium(
        snakemake.output.compendium,
        zip_longest(params.factors, files.peaks, params.named),
        files.genome,
        FlankSettings(**params.settings),
        cache=snakemake.config["cache"],
        blacklist=files.blacklist or None,
    )
