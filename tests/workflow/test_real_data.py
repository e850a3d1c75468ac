"""The workflow on ENCODE peaks, two chromosomes of hg19 and refGene."""

import pandas as pd

from tests.demo import snakemake
from thicweed_core.clustering.store import read_clustering
from thicweed_core.sequences import COMPLEMENT, encode


def best_cluster_for(clustering, word):
    """The cluster that best shows a word on either strand, and its mean probability there."""

    def fit(motif):
        return max(
            motif.probabilities[range(start, start + len(word)), codes].mean()
            for codes in (encode(word), COMPLEMENT[encode(word)[::-1]])
            for start in range(motif.width - len(word) + 1)
        )

    return max((fit(cluster.motif), cluster.number) for cluster in clustering.clusters)


def test_znf143_holds_ctcf_and_a_thap11_like_motif_nearer_to_tsss(shared_data, tmp_path):
    hg19 = shared_data / "hg19"
    sheet = f"name\tpeaks\nZNF143\t{hg19}/peaks/ZNF143_GM12878.narrowPeak.gz\n"
    (tmp_path / "sets.tsv").write_text(sheet)
    inputs = ("datasets=sets.tsv", f"genome={hg19}/genome.fa.gz", f"genes={hg19}/refGene.txt.gz")
    snakemake(tmp_path, "results/ZNF143/panel/tss.tsv", "--config", *inputs)

    clustering = read_clustering(tmp_path / "results/ZNF143")
    assert len(clustering.labels) == 1185
    ctcf_fit, ctcf = best_cluster_for(clustering, "CCACCAGGGGGC")
    thap11_fit, thap11 = best_cluster_for(clustering, "ACTACAATTCCCA")
    assert min(ctcf_fit, thap11_fit) > 0.6
    table = pd.read_csv(tmp_path / "results/ZNF143/panel/tss.tsv", sep="\t")
    medians = table.distance.abs().groupby(table.cluster).median()
    assert medians[thap11] < 1000 < medians[ctcf]
