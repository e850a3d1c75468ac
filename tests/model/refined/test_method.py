"""Recovery floors and noise controls, on simulated sequences unless `shared_data` is taken."""

import re

import numpy as np
import pytest

from benchmarks.synthetic import genomic_noise, word_motif
from thicweed_core import cluster, recluster
from thicweed_core.base.sequences import decode
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.sequences.simulated import Simulation, paper_benchmark, planted, uniform_noise

CTCF, REST_LEFT, REST_RIGHT = "CCACCAGGGGGC", "TCAGCACC", "GGACAG"


def simulate(words, shares, count=4000, seed=0):
    rng = np.random.default_rng(seed)
    return planted(rng, genomic_noise(rng, count, 150), list(map(word_motif, words)), shares)


def cluster_of(found, simulated, label):
    """The cluster that holds most of a planted motif, and its F1 score."""
    wanted = simulated.truth == label
    number = np.bincount(found.labels[wanted]).argmax()
    assert number > 0
    got = found.labels == number
    return found.clusters[number - 1], 2 * (wanted & got).sum() / (wanted.sum() + got.sum())


def with_gc(rng, gc):
    strong, coin = rng.random(gc.shape) < gc, rng.integers(2, size=gc.shape)
    return list(map(decode, np.where(strong, 1 + coin, 3 * coin)))


def genomic(rng, count):
    return list(map(decode, genomic_noise(rng, count, 150)))


NOISE = {
    "uniform": lambda rng: map(decode, uniform_noise(rng, 2000, 150)),
    "few": lambda rng: map(decode, uniform_noise(rng, 60, 150)),
    "genomic": lambda rng: genomic(rng, 5000),
    "two GC levels": lambda rng: with_gc(rng, np.tile([[0.3], [0.7]], (2000, 150))),
    "GC rises at summits": lambda rng: with_gc(rng, np.tile(0.4 + np.hanning(150) / 4, (4000, 1))),
    "CpG islands": lambda rng: genomic(rng, 3000) + with_gc(rng, np.full((1500, 150), 0.5)),
    "ragged": lambda rng: [text[: rng.integers(1, 150)] for text in genomic(rng, 4000)],
    "masked": lambda rng: [
        f"{t[:60]}{'N' * rng.integers(50)}{t[110:]}" for t in genomic(rng, 4000)
    ],
}


@pytest.mark.parametrize("name", NOISE)
def test_noise_gives_no_cluster(name):
    found = cluster(NOISE[name](np.random.default_rng(4)), window=50)
    assert found.clusters == []
    assert found.posteriors == pytest.approx(1)


def test_a_tract_rich_in_g_on_one_strand_is_no_motif():
    rng = np.random.default_rng(4)
    tracts = map(decode, rng.choice(4, (1000, 50), p=[0.3, 0.1, 0.5, 0.1]))
    texts = [t[:50] + tract + t[100:] for t, tract in zip(genomic(rng, 1000), tracts, strict=True)]
    found = cluster(texts + genomic(rng, 3000), window=50)
    assert "motif" not in [c.kind for c in found.clusters]


@pytest.mark.parametrize(("dirichlet", "floor"), [(0.1, 0.96), (0.3, 0.75), (0.5, 0.45)])
def test_the_papers_benchmark_comes_near_the_oracle(dirichlet, floor):
    files = [paper_benchmark(1000, dirichlet, number) for number in range(8)]
    ours = sum(adjusted_rand(file.truth, cluster(file.sequences).labels) for file in files)
    assert ours >= floor * sum(adjusted_rand(file.truth, file.oracle()) for file in files)


@pytest.mark.parametrize(("dirichlet", "number"), [(0.2, 6), (0.2, 10), (0.3, 3), (0.3, 9)])
def test_motifs_that_are_alike_in_part_are_told_apart(dirichlet, number):
    file = paper_benchmark(5000, dirichlet, number)
    ours = adjusted_rand(file.truth, cluster(file.sequences, partners=False).labels)
    assert ours >= 0.91 * adjusted_rand(file.truth, file.oracle())


def test_one_motif_gives_one_centred_cluster_with_its_core():
    found = cluster(simulate([CTCF], [0.6]).sequences, window=50)
    (only,) = found.clusters
    assert (only.core.consensus, only.kind) == (CTCF, "motif")
    assert (only.core_start, only.core_end) == (19, 31)
    assert only.evidence > 2 * only.size
    assert np.quantile(np.abs(found.summit_offsets[found.members(1)]), 0.95) <= 15


@pytest.mark.parametrize("rare", ["GATTACAGTCCA", "ACGTTGNNNNNNNCCTAGA"])
def test_a_motif_in_one_percent_is_found(rare):
    simulated = simulate([CTCF, rare], [0.5, 0.01], 10_000)
    found = cluster(simulated.sequences, window=50)
    assert len(found.clusters) == 2
    assert cluster_of(found, simulated, 2)[1] > 0.7


def test_spacer_variants_stay_apart_on_one_strand_and_in_register():
    words = [REST_LEFT + "N" * gap + REST_RIGHT for gap in (2, 8, 9)]
    simulated = simulate(words, [0.6, 0.06, 0.06])
    found = cluster(simulated.sequences, window=50)
    assert len(found.clusters) == 3
    variants, scores = zip(*(cluster_of(found, simulated, k) for k in (1, 2, 3)), strict=True)
    assert min(scores) > 0.8
    assert [variant.core.consensus for variant in variants] == words
    assert len({variant.core_start for variant in variants}) == 1


def test_ap1_stays_apart_from_cre():
    simulated = simulate(["TGACTCA", "TGACGTCA"], [0.4, 0.2])
    found = cluster(simulated.sequences, window=50)
    assert len(found.clusters) == 2
    assert min(cluster_of(found, simulated, k)[1] for k in (1, 2)) > 0.8


def test_posteriors_say_how_often_a_call_is_right():
    simulated = simulate(["AGATAAG"], [0.4], 8000)
    found = cluster(simulated.sequences, window=50)
    is_right = found.labels == simulated.truth
    for low, high in [(0.5, 0.8), (0.8, 0.95), (0.95, 1.01)]:
        calls = (low <= found.posteriors) & (found.posteriors < high)
        assert is_right[calls].mean() == pytest.approx(found.posteriors[calls].mean(), abs=0.05)


def test_sequences_beyond_those_searched_are_assigned_too():
    simulated = simulate([CTCF], [0.5], 50_000)
    assert (cluster(simulated.sequences, window=50).labels == simulated.truth).mean() > 0.96


def test_repeats_are_flagged_and_give_way_to_motifs():
    motifs, rng = simulate([CTCF, "TGACGTCATC"], [0.3, 0.05]), np.random.default_rng(1)
    codes = motifs.codes.copy()
    family, tandem = uniform_noise(rng, 1, 110), np.tile([1, 0], 20)
    codes[:600, 20:130] = np.where(rng.random((600, 110)) < 0.85, family, codes[:600, 20:130])
    codes[600:1000, 55:95] = tandem
    sequences = Simulation(codes, motifs.truth, []).sequences

    found = cluster(sequences, window=50)
    kinds = np.array(["none", *(c.kind for c in found.clusters)])[found.labels]
    assert (kinds[:600] == "repeat").mean() > 0.95
    assert (kinds[600:1000] == "microsatellite").mean() > 0.95
    for fewer in (cluster(sequences, window=50, max_clusters=2), recluster(found, max_clusters=2)):
        assert [c.kind for c in fewer.clusters] == ["motif", "motif"]


def test_stability_tells_a_firm_cluster_from_a_chance_one():
    sequences = simulate([CTCF], [0.5], 1000).sequences
    once, rated = cluster(sequences, window=50), cluster(sequences, window=50, stability=2)
    assert (once.labels == rated.labels).all()
    assert np.isnan(once.clusters[0].stability)
    assert rated.clusters[0].stability > 0.95
    published = cluster(sequences, window=50, method="published", stability=2)
    assert min(c.stability for c in published.clusters) < 0.7


@pytest.mark.parametrize(
    ("name", "pattern", "least"),
    [
        ("Sox2_mESC", "C[AWT]TTGT", 3000),
        ("REST_ragged", "CAG[CSN][AMR]C[CY]..GGACAG", 500),
        ("REST_GM12878", "CAG[CS]AC[CY].{8}GGACAG", 80),
        ("ZNF143_H1-hESC", "ACTACA..TCCC", 1300),
    ],
)
def test_real_peaks_give_their_motifs(shared_data, name, pattern, least):
    found = cluster(shared_data / f"sequences/{name}.fa.gz", window=50)
    logos = [
        (c.size, f"{c.motif.consensus} {c.motif.reverse_complement().consensus}")
        for c in found.clusters
    ]
    assert sum(size for size, text in logos if re.search(pattern, text)) >= least
