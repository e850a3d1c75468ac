from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.pipeline.jobs.describe import read_named, read_signals, save_pictures

with run_job(snakemake):
    files, params = snakemake.input, snakemake.params
    clustering, _ = read_named(files.unnamed, params.database, params.factor, files.assessment)
    signals, tss = read_signals(params.columns, files.digests), next(iter(files.tss), None)
    save_pictures(clustering, Path(files.summary).parent, signals, tss, params.title)
