import math
import re

import numpy as np
import pytest

from benchmarks.synthetic import genomic_noise, word_motif
from thicweed_core import cluster, name_clusters
from thicweed_core.base.kernels.scan import predictive_weights
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.model.published.criteria import consensus, least_gain, log_likelihood
from thicweed_core.sequences.flanks import save_flanks
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.sequences.simulated import paper_benchmark, planted, uniform_noise

WORDS = ["TGACGTCATCGA", "CCACTAGGGGGC", "AGATAAGATTTC"]


def mixture(count=1500):
    rng = np.random.default_rng(1)
    motifs = [word_motif(word, 0.95) for word in WORDS]
    return planted(rng, uniform_noise(rng, count, 100), motifs, [0.5, 0.3, 0.2])


def test_one_sequence_has_a_quarter_per_column_by_equation_1():
    assert log_likelihood(np.eye(4)[[0, 2, 1]], 0.5) == pytest.approx(0)


@pytest.mark.parametrize("pseudocount", [0.5, 2.0])
def test_equation_2_is_the_ratio_of_equation_1(pseudocount):
    rng = np.random.default_rng(0)
    counts, window = rng.integers(30, size=(12, 5)).astype(float), rng.integers(4, size=12)
    joined = log_likelihood(counts + np.eye(5)[window], pseudocount)
    predicted = predictive_weights(counts, pseudocount)[np.arange(12), window].sum()
    assert predicted == pytest.approx(joined - log_likelihood(counts, pseudocount))


@pytest.mark.parametrize("threshold", [0, 0.4, 1])
def test_a_large_even_split_needs_one_plus_t_bits_a_sequence(threshold):
    needed = least_gain((500_000, 500_000), 50, threshold, 0.5)
    assert needed == pytest.approx((1 + threshold) * 1e6 * math.log(2), rel=0.01)


def test_sequences_that_change_sides_go_to_the_third_cluster():
    trials = [[0, 0, 0, 1, 1, 1], [1, 1, 1, 0, 0, 1], [0, 0, 1, 1, 1, 1]]
    assert consensus(np.array(trials)).tolist() == [0, 0, 2, 1, 1, 2]


@pytest.mark.parametrize(("dirichlet", "floor"), [(0.1, 0.7), (0.3, 0.1)])
def test_the_papers_benchmark_has_a_floor(dirichlet, floor):
    files = [paper_benchmark(1000, dirichlet, number) for number in range(8)]
    labels = [cluster(file.sequences, method="published").labels for file in files]
    assert np.mean(list(map(adjusted_rand, labels, [file.truth for file in files]))) >= floor


@pytest.mark.parametrize("count", [60, 300, 1500])
def test_noise_stays_whole(count):
    rng = np.random.default_rng(count)
    noise = planted(rng, uniform_noise(rng, count, 100), [], []).sequences
    assert len(cluster(noise, method="published").clusters) == 1


def test_planted_motifs_come_back():
    simulated = mixture()
    found = cluster(simulated.sequences, method="published")
    assert found.width == 33
    assert adjusted_rand(found.labels, simulated.truth) > 0.85
    cores = [m.consensus for c in found.clusters for m in (c.core, c.core.reverse_complement())]
    assert set(WORDS) <= set(cores)


@pytest.mark.parametrize("strict", [{"split_threshold": 100}, {"min_rand": 1}])
def test_each_criterion_can_reject_a_split(strict):
    assert len(cluster(mixture().sequences, method="published", **strict).clusters) == 1


def test_wide_and_canonical_rest_are_found(shared_data):
    found = cluster(shared_data / "sequences/REST_GM12878.fa.gz", method="published", window=50)

    def peaks(spacer):
        pattern = re.compile(f"CAG[CSN][ARM][CS][CYN][A-Z]{{{spacer}}}GGACAG")
        return sum(
            c.size
            for c in found.clusters
            if any(pattern.search(m.consensus) for m in (c.motif, c.motif.reverse_complement()))
        )

    assert peaks(2) > 1500
    assert peaks(8) > 80
    assert peaks(9) > 80


def test_ctcf_with_m2_is_a_cluster_in_the_papers_znf143_peaks(shared_data, tmp_path):
    peaks, fasta = shared_data / "paper/peaks/ZNF143_GM12878.narrowPeak.gz", tmp_path / "a.fa"
    files = {"cache": tmp_path, "fasta": fasta, "table": tmp_path / "a.tsv"}
    save_flanks(peaks, shared_data / "hg19/genome.fa.gz", FlankSettings(), **files)
    found = cluster(fasta, method="published", window=50)
    logos = [m for c in found.clusters for m in (c.motif, c.motif.reverse_complement())]
    words = ["".join("ACGT"[base] for base in logo.probabilities.argmax(axis=1)) for logo in logos]
    assert any(re.search("CTGCA.{13}CCAC.AG", word) for word in words)


def test_clusters_of_mere_gc_content_get_no_name():
    rng = np.random.default_rng(1)
    noise = planted(rng, genomic_noise(rng, 1500, 150), [], []).sequences
    found = name_clusters(cluster(noise, method="published"))
    assert len(found.clusters) > 1
    assert {(c.label, c.match) for c in found.clusters} == {("no clear motif", None)}
