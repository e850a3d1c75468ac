from thicweed_core.pipeline.job import run_job
from thicweed_core.io.fasta import refuse_rna
from thicweed_core.sequences.flanks import save_flanks, save_sequences
from thicweed_core.sequences.settings import FlankSettings

with run_job(snakemake) as params:
    files, written = snakemake.input, {key: path for key, path in snakemake.output.items() if path}
    if files.genome:
        given = list(files.peaks), files.genome, FlankSettings(**params.settings)
        cache, seed = snakemake.config["cache"], getattr(params, "seed", 1)
        save_flanks(*given, cache=cache, blacklist=files.blacklist or None, seed=seed, **written)
    else:
        if snakemake.config["reverse_complements"]:
            refuse_rna(files.peaks[0])
        save_sequences(files.peaks[0], **written)
