from thicweed_core.pipeline.job import run_job
from thicweed_core.annotation.assembly import check_assembly
from thicweed_core.annotation.digest import digest_of
from thicweed_core.annotation.signal import save_signal
from thicweed_core.annotation.tracks import Track
from thicweed_core.pipeline.jobs.chromosomes import read_lengths
from thicweed_core.pipeline.jobs.cluster import read_unnamed
from thicweed_core.results.private import write_private

with run_job(snakemake):
    for path in snakemake.input.strands:
        check_assembly(path, read_lengths(snakemake.input.chromosomes))
    track = Track(snakemake.wildcards["track"], snakemake.params.kind, *snakemake.input.strands)
    clustering = read_unnamed(snakemake.input.unnamed)
    signal = save_signal(clustering, track, snakemake.output.table)
    write_private(snakemake.output.digest, digest_of(signal, clustering.labels, clustering.scores))
