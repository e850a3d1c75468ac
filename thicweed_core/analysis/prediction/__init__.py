"""A fitted model at work on new DNA: sorting peaks, scanning, and scoring alleles."""
