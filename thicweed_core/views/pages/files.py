"""The files that the report reads, shows and links."""

ATLAS_PAGE, DATASET_SUMMARY = "atlas.html", "summary.json"
MOST_INLINED = 100  # data sets; the report of more links to their pages

OWN_FILES = {"BED": ".bed", "FASTA": ".fa", "motif": ".meme"}  # of each cluster, in clusters/
CLUSTERING_FILES = {
    "found_motifs.tsv": "each motif, and the share of peaks that hold it",
    "found_motifs.meme": "their matrices",
    "clusters.tsv": "a row per cluster",
    "assignments.tsv": "each peak's cluster and site",
    "sites.bed": "sites in genome coordinates",
    "cores.meme": "trimmed motifs",
    "motifs.meme": "motifs of whole windows",
    "partners.tsv": "motifs that lead no cluster",
    "partners.meme": "their matrices",
    "occurrences.tsv": "every site of every motif",
    "occurrences.bed": "those in genome coordinates",
    "pairs.tsv": "motifs that go together",
    "spacings.tsv": "their fixed gaps, ranges and periods",
    "gaps.tsv": "the histograms of those",
    "known_motifs.tsv": "families of known motifs, against the controls",
    "region_classes.tsv": "classes of regions, by their motifs",
    "strength.tsv": "what makes a peak strong",
    "unreported.tsv": "patterns that were left out, and why",
    "unreported.meme": "their matrices",
    "matches.tsv": "known motifs like each cluster",
    "matches.meme": "those known motifs",
    "model.npz": "the model, for thicweed apply, scan and alleles",
    "windows.fa": "aligned windows",
    "parts.tsv": "the clusters that were merged",
    "positions.tsv": "sites by offset from the summit",
    "sequences.fa": "the clustered sequences",
    "logos.png": "logos",
    "alignments.png": "aligned sequences",
    "dendrogram.png": "the dendrogram",
    "dendrogram.tsv": "its joins",
    "run.json": "settings, versions, checksums",
}
MEANINGS = CLUSTERING_FILES | {
    "peaks.tsv": "what became of every peak",
    "flanks.fa": "sequences around summits",
    "controls.fa": "the control sequences",
    "specific.tsv": "motifs that set this factor apart",
    "specific.meme": "their matrices",
    "effects.tsv": "clusters against other peaks",
    "class_effects.tsv": "classes against other peaks",
    "panel.pdf": "the panel, for print",
    "panel.png": "the panel",
    "panel/rows.tsv": "the panel's row order",
    "panel/tss.tsv": "each peak's nearest TSS",
}
SHOWN_PICTURES = (
    "panel.png",
    "alignments.png",
    "dendrogram.png",
    "finders/enrichment.png",
    "finders/hms/dependencies.png",
    "finders/cluster_dependencies.png",
)
