from thicweed_core.pipeline.job import run_job
from thicweed_core.io.fasta import refuse_rna
from thicweed_core.pipeline.jobs.fasta_dataset import save_sequences
from thicweed_core.sequences.controls import save_controls
from thicweed_core.sequences.flanks import save_flanks
from thicweed_core.sequences.settings import FlankSettings

with run_job(snakemake) as params:
    files = dict(snakemake.input.items()) | dict(snakemake.output.items())
    genome, fasta, table = files["genome"], files["fasta"], files["table"]
    settings = FlankSettings(**params.settings)
    shared = {"cache": snakemake.config["cache"], "blacklist": files["blacklist"] or None}
    written = {"fasta": fasta, "table": table, "repeats": files.get("repeats")}
    if not genome:
        if snakemake.config["reverse_complements"]:
            refuse_rna(files["peaks"][0])
        save_sequences(files["peaks"][0], **written)
    else:
        save_flanks(list(files["peaks"]), genome, settings, **written, **shared)
    if controls := files.get("controls"):
        seed = params.seed
        save_controls(
            genome, settings, peaks=fasta, table=table, fasta=controls, seed=seed, **shared
        )
