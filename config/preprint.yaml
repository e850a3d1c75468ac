# ATF1, MAFF and RAD21 as in the 2017 preprint of THiCweed, from ENCODE accessions.
# docs/figures.md says what this downloads.
#   snakemake --cores 8 --configfile config/preprint.yaml

datasets: config/preprint_datasets.tsv
genome: hg19
outdir: results/preprint

# Set this to refined for the same figures from the refined method.
method: published
flank: 50
repeats: drop
control: none
window: 50
split_threshold: 0.1
min_rand: 0.66
max_clusters: 25

# Figures go by the journal's numbers. The preprint calls 5, 6 and 7 its Figures 2, 3 and 4.
figures: [figure4, figure5, figure6, figure7, canonical_check]
figure5_datasets: [MAFF_K562, ATF1_K562, RAD21_GM12878]
figure6_dataset: MAFF_K562
figure7_dataset: RAD21_GM12878
figure7_clusters: 9
