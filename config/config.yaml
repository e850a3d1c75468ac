# config/README.md explains every key. An empty value stands for the default.
# Any key can be given on the command line too: snakemake --config window=40

# A sheet of accessions, URLs or peak files. While it is empty, the simulated study runs.
datasets:
# hg19, hg38, mm10, mm39, dm6, ce11, sacCer3, or the soft-masked FASTA file that the peaks were
# called on. Only ENCODE's accessions can go without, and are then taken on hg19.
genome:
# Optional: genes for the distance to the nearest TSS, a sheet of bigWig tracks, regions to drop.
genes:
tracks:
blacklist:
# What the peaks are set against: drawn from the genome, which is the default, none, or a file of
# regions or sequences.
control:
# A sheet of other factors' peaks on this genome, to tell which motifs are specific, or none.
# By default the data sets serve, if they are of ten or more factors.
compendium:
# Optional: a VCF file, whose variants are scored against every data set.
variants:

# With false, only tables and the atlas are made. List names to get those data sets' pictures too.
pictures:
outdir:
redo_earlier:
cache:

# Widen the flank if summits are imprecise.
flank:
# With drop, the default, raise max_repeat_share to lose fewer peaks to repeats.
repeats:
max_repeat_share:
# Take only this many of each data set's strongest peaks.
strongest:
# For peak tables whose columns are not recognised: a heading, or a number from 1.
summit_column:
strength_column:

method:
# Wide enough to hold a motif with its spacers and side motifs.
window:
max_clusters:
seed:
