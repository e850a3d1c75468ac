from thicweed_core.running.job import run_job
from thicweed_core.genome.controls import save_controls
from thicweed_core.genome.flanks import save_flanks
from thicweed_core.genome.settings import FlankSettings
from thicweed_core.io.fasta import warn_if_rna
from thicweed_core.stages.fasta_dataset import save_sequences

with run_job(snakemake):
    files = dict(snakemake.input.items()) | dict(snakemake.output.items())
    genome, fasta, table = files["genome"], files["fasta"], files["table"]
    settings = FlankSettings(**snakemake.params.settings)
    shared = {"cache": snakemake.config["cache"], "blacklist": files["blacklist"] or None}
    if not genome:
        if snakemake.config["reverse_complements"]:
            warn_if_rna(files["peaks"][0])
        save_sequences(files["peaks"][0], fasta=fasta, table=table)
    elif "peaks" in files:
        save_flanks(list(files["peaks"]), genome, settings, fasta=fasta, table=table, **shared)
    if controls := files.get("controls"):
        seed = snakemake.params.seed
        save_controls(
            genome, settings, peaks=fasta, table=table, fasta=controls, seed=seed, **shared
        )
