# `thicweed check` and `thicweed run` read this file when they are run in its folder.
# config/README.md of thicweed explains every key. An empty value stands for the default.

datasets: datasets.tsv
tracks: tracks.tsv

# hg19, hg38, mm10, mm39, dm6, ce11 and sacCer3 are downloaded, with their genes and PhastCons.
# For any other genome, give the path or URL of a soft-masked FASTA file, and of its genes.
# Your own peak files need it. For ENCODE's accessions alone, it is hg19 by default.
genome:
genes:
# Set to false to go without PhastCons, and without DNase and nucleosomes for GM12878 and K562.
# These take many gigabytes.
reference_tracks: true
# Peaks in these regions are dropped. ENCODE's list for hg19 is ENCFF001TDO.
blacklist:

outdir: results
# Projects that name the same cache share their downloads.
cache: ~/.cache/thicweed
