from pathlib import Path

from thicweed_core.pipeline.job import run_job
from thicweed_core.download.client import Client
from thicweed_core.download.fetch import Request, fetch, require_taker
from thicweed_core.download.record import write_record
from thicweed_core.sequences.index import read_lengths

with run_job(snakemake) as params:
    client = Client.from_config(snakemake.config)
    lengths = read_lengths(snakemake.input.chromosomes) if snakemake.input.chromosomes else {}
    require_taker(client, params.checks, lengths)
    cached, record = fetch(client, Request(**params.request, lengths=lengths))
    write_record(snakemake.output.record, record)
    Path(snakemake.output.file).symlink_to(cached)
