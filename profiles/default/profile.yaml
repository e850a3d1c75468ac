# For a workstation. Snakemake reads this profile by itself. The command line wins over it.
cores: all
keep-going: true
rerun-incomplete: true
# Snakemake's lock outlives a killed run. The workflow takes one of its own, which does not.
nolock: true
