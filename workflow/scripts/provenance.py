from thicweed_core.pipeline.job import run_job
from thicweed_core.download.record import read_record, write_provenance

with run_job(snakemake):
    write_provenance(snakemake.output.table, map(read_record, snakemake.input.records))
