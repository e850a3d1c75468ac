"""The glue between Snakemake and the core: how runs and their jobs start, end and are recorded."""
