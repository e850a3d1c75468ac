# Snakemake reads this profile by itself. Options on the command line win over it.
cores: all
keep-going: true
rerun-incomplete: true
