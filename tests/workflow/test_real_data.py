"""The workflow on ENCODE peaks, two chromosomes of hg19 and refGene."""

import pandas as pd
import pytest

from tests.demo import snakemake
from thicweed_core.base.sequences import COMPLEMENT, encode
from thicweed_core.results.clustering import read_clustering

CTCF, THAP11 = "CCACCAGGGGGC", "ACTACAATTCCCA"


def best_cluster_for(clustering, word):
    """The cluster that best shows a word on either strand, and its mean probability there."""

    def fit(motif):
        return max(
            motif.probabilities[range(start, start + len(word)), codes].mean()
            for codes in (encode(word), COMPLEMENT[encode(word)[::-1]])
            for start in range(motif.width - len(word) + 1)
        )

    return max((fit(cluster.motif), cluster.number) for cluster in clustering.clusters)


@pytest.fixture(scope="module")
def znf143(shared_data, tmp_path_factory):
    folder, hg19 = tmp_path_factory.mktemp("znf143"), shared_data / "hg19"
    sheet = f"name\tpeaks\nZNF143\t{hg19}/peaks/ZNF143_GM12878.narrowPeak.gz\n"
    (folder / "sets.tsv").write_text(sheet)
    inputs = ("datasets=sets.tsv", f"genome={hg19}/genome.fa.gz", f"genes={hg19}/refGene.txt.gz")
    targets = ("results/ZNF143/assignments.tsv", "results/ZNF143/panel/tss.tsv")
    snakemake(folder, *targets, "--config", *inputs)
    return folder / "results/ZNF143"


def test_znf143_holds_ctcf(znf143):
    clustering = read_clustering(znf143)
    assert len(clustering.labels) == 1185
    assert best_cluster_for(clustering, CTCF)[0] > 0.6


def test_znf143_holds_a_thap11_like_motif_nearer_to_tsss(znf143):
    clustering = read_clustering(znf143)
    fit, thap11 = best_cluster_for(clustering, THAP11)
    assert fit > 0.6
    table = pd.read_csv(znf143 / "panel/tss.tsv", sep="\t")
    medians = table.distance.abs().groupby(table.cluster).median()
    assert medians[thap11] < 1000 < medians[best_cluster_for(clustering, CTCF)[1]]
