# For a workstation. Snakemake reads this profile by itself. The command line wins over it.
cores: all
keep-going: true
rerun-incomplete: true
# The record in the results notices new settings and versions. A reworded script reruns nothing.
rerun-triggers: [mtime]
# Snakemake's lock outlives a killed run. The workflow takes one of its own, which does not.
nolock: true
# The default solver costs more than many of the jobs that it places.
scheduler: greedy
# Snakemake looks at the files of every ready job each time that one ends, which is quadratic.
scheduler-subsample: 32
# All but source-cache, which Snakemake would keep in the home folder.
shared-fs-usage: [persistence, input-output, software-deployment, sources, storage-local-copies]
