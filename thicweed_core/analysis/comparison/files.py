"""The files of a comparison's folder, with what each holds."""

BEDS = "peaks"
TABLES = {
    "shares.tsv": "each motif's share of each data set",
    "bases.tsv": "each position of each motif",
    "classes.tsv": "what shared and specific peaks hold",
    "members.tsv": "each peak's clusters and sites",
    "cores.meme": "the pooled motifs",
    "run.json": "the data sets, and versions",
}
FIGURES = {"comparison.png": "the figure", "comparison.pdf": "the figure, for print"}
