from thicweed_core.pipeline.job import run_job
from thicweed_core.pipeline.jobs import specific
from thicweed_core.sequences.settings import FlankSettings

with run_job(snakemake) as params:
    files = snakemake.input
    settings = FlankSettings(**params.settings)
    if snakemake.rule.endswith("own_compendium"):
        experiments = specific.own_experiments(params.factors, files.peaks)
    else:
        experiments = specific.listed_experiments(
            params.factors, files.peaks, params.named, settings
        )
    specific.save_compendium(
        snakemake.output.compendium,
        experiments,
        files.genome,
        settings,
        cache=snakemake.config["cache"],
        blacklist=files.blacklist or None,
    )
