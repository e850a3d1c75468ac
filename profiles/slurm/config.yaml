# For Slurm: --workflow-profile slurm. docs/running.md explains it.
executor: slurm
jobs: 100
# Jobs on the login node: downloads and small tables.
local-cores: 2
# Each retry doubles a job's memory and time.
retries: 2
# Seconds to wait for a result to show on a shared file system.
latency-wait: 60
default-resources:
  mem_mb: 2000 * attempt
  runtime: 60 * attempt
  # slurm_account: my_account
  # slurm_partition: my_partition
keep-going: true
rerun-incomplete: true
rerun-triggers: [mtime]
nolock: true
# The default solver costs more than many of the jobs that it places.
scheduler: greedy
scheduler-subsample: 100
# All but source-cache, which Snakemake would keep in the home folder.
shared-fs-usage: [persistence, input-output, software-deployment, sources, storage-local-copies]
