from thicweed_core.pipeline.job import run_job
from thicweed_core.download.client import Client
from thicweed_core.download.fetch import Request, look_up_labels, look_up_offer
from thicweed_core.download.record import write_record

with run_job(snakemake) as params:
    client, request = Client.from_config(snakemake.config), Request(**params.request)
    if request.kind == "track":
        write_record(snakemake.output.answer, look_up_offer(client, request))
    else:
        write_record(snakemake.output.answer, look_up_labels(client, request.source))
