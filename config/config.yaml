# config/README.md explains every key. An empty value stands for the default.
# Any key can be given on the command line too: snakemake --config window=40

# A sheet with the columns name and peaks. While it is empty, the simulated study runs.
datasets:
# The soft-masked FASTA file that the peaks were called on.
genome:
# Optional: genes for the distance to the nearest TSS, and a sheet of bigWig tracks.
genes:
tracks:

outdir:
cache:

# Widen the flank if summits are imprecise.
flank:
# With drop, the default, raise max_repeat_share to lose fewer peaks to repeats.
repeats:
max_repeat_share:

method:
# Wide enough to hold a motif with its spacers and side motifs.
window:
max_clusters:
seed:
