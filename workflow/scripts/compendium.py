from thicweed_core.running.job import run_job
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.stages import specific

with run_job(snakemake):
    files, params = snakemake.input, snakemake.params
    settings = FlankSettings(**params.settings)
    if snakemake.rule == "own_compendium":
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
