from thicweed_core.pipeline.job import run_job
from thicweed_core.paper.timing import save_timings, time_methods
from thicweed_core.pipeline.project.benchmark_sizes import SIZES

with run_job(snakemake) as params:
    rows = time_methods(
        (params.names[0], snakemake.input.sampled[0]),
        dict(zip(params.timed, snakemake.input.datasets, strict=True)),
        SIZES[params.size],
        params.settings,
        params.streme,
    )
    stem = snakemake.output.png.removesuffix(".png")
    save_timings(rows, stem, params.note)
