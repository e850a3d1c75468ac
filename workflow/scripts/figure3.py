from thicweed_core.pipeline.job import run_job
from thicweed_core.paper.timing import save_timings, time_methods
from thicweed_core.pipeline.project.benchmark_sizes import SIZES

with run_job(snakemake):
    rows = time_methods(
        (snakemake.params.names[0], snakemake.input.sampled[0]),
        dict(zip(snakemake.params.timed, snakemake.input.datasets, strict=True)),
        SIZES[snakemake.params.size],
        snakemake.params.settings,
        snakemake.params.streme,
    )
    stem = snakemake.output.png.removesuffix(".png")
    save_timings(rows, stem, snakemake.params.note)
