# The figures of Agrawal et al., Nucleic Acids Research 2018, from ENCODE accessions.
# docs/figures.md says what this downloads.
#   snakemake --cores 8 --configfile config/paper.yaml

datasets: config/paper_datasets.tsv
genome: hg19
outdir: results/paper
# Figure 7's ZNF143 peaks. ENCODE has very probably revoked them, as the antibody also binds CTCF.
allow_revoked: [ENCFF002CPW]

# Set this to refined for the same figures from the refined method.
method: published
flank: 75
repeats: drop
control: none
window: 50
split_threshold: 0.4
min_rand: 0.2
max_clusters: 15

figures: [figure2, figure3, figure4, figure5, figure6, figure7, canonical_check]
# With quick, Figures 2 and 3 take minutes.
benchmark_size: full
figure3_dataset: CTCF_H1-hESC
figure5_datasets: [IRF1_K562_IFNa, NFYA_HeLa-S3, REST_Panc1, FOXA1_Ishikawa]
# The paper does not say which of its two SP2 data sets this is.
figure6_dataset: SP2_HepG2
figure7_dataset: ZNF143_GM12878
figure7_clusters: 8
