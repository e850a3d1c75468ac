import numpy as np
import pytest
from scipy.stats import false_discovery_control, mannwhitneyu

from tests.annotation.builders import ids_at, make_clustering, write_bigwig
from thicweed_core import read_clustering
from thicweed_core.annotation import effects as module
from thicweed_core.annotation.digest import digest_of
from thicweed_core.annotation.effects import Measure, read_effects, write_effects
from thicweed_core.annotation.signal import measure_signal
from thicweed_core.annotation.tracks import Track


def measure_effects(labels, measures, summits=None):
    summits = 1000 + 200 * np.arange(len(labels)) if summits is None else summits
    return module.measure_effects(labels, measures, make_clustering(ids_at(summits)).sequences)


@pytest.mark.parametrize("decimals", [0, 6])
def test_effects_agree_with_scipy_through_ties_and_gaps(decimals):
    rng = np.random.default_rng(decimals)
    labels = rng.choice(4, 400, p=[0.2, 0.5, 0.25, 0.05])
    columns = (rng.normal(size=(2, 400)) + 0.5 * (labels == 2)).round(decimals)
    columns[rng.random(columns.shape) < 0.1] = np.nan
    effects = measure_effects(labels, [Measure(str(i), "track", c) for i, c in enumerate(columns)])
    assert [effect.cluster for effect in effects] == [1, 2, 3, 0] * 2
    for effect in effects:
        values = columns[int(effect.measure)]
        own, rest = (values[~np.isnan(values) & ((labels == effect.cluster) == i)] for i in (1, 0))
        assert (effect.peaks, effect.other_peaks) == (len(own), len(rest))
        assert (effect.median, effect.other_median) == (np.median(own), np.median(rest))
        assert effect.effect == pytest.approx(np.sign(own[:, None] - rest).mean())
        assert effect.p_value == pytest.approx(mannwhitneyu(own, rest, method="asymptotic").pvalue)
    q_values = false_discovery_control([effect.p_value for effect in effects])
    assert [effect.q_value for effect in effects] == pytest.approx(q_values)


def test_nothing_to_compare_gives_no_test_and_survives_the_file(tmp_path):
    measures = [
        Measure("=flat", "track", np.ones(4)),
        Measure("NA", "track", np.array([1, 2, np.nan, np.nan])),
    ]
    write_effects(tmp_path / "effects.tsv", measure_effects(np.array([1, 1, 2, 2]), measures))
    flat, _, alone, empty = read_effects(tmp_path / "effects.tsv")
    assert (flat.measure, flat.effect, flat.p_value, flat.q_value) == ("=flat", 0, 1, 1)
    assert (alone.measure, alone.peaks, alone.other_peaks, alone.median) == ("NA", 2, 0, 1.5)
    assert np.isnan([alone.effect, alone.q_value, empty.median, empty.p_value]).all()
    write_effects(tmp_path / "effects.tsv", [])
    assert read_effects(tmp_path / "effects.tsv") == []


def test_a_p_value_is_never_zero():
    labels = np.repeat([1, 2], 5000)
    high, low = measure_effects(labels, [Measure("x", "peaks", -np.arange(10_000.0))])
    assert (high.effect, low.effect, high.p_value) == (1, -1, 1e-300)


def test_the_demo_shows_what_was_planted(demo):
    clusters = read_clustering(demo / "simulated_alpha").clusters
    numbers = {cluster.match.name: cluster.number for cluster in clusters[::-1] if cluster.match}
    effects = {
        (e.cluster, e.measure): e for e in read_effects(demo / "simulated_alpha/effects.tsv")
    }
    for name, measure, sign in [
        ("ZNF143", "TSS distance", -1),
        ("ZNF143", "DNase", 1),
        ("ZNF143", "PhastCons", 1),
        ("CTCF", "Nucleosomes", -1),
        ("REST", "Peak strength", 1),
    ]:
        effect = effects[numbers[name], measure]
        assert sign * effect.effect > 0.3  # measured at the summit, beside which a site may lie
        assert effect.q_value < 1e-6


def test_overlapping_peaks_count_once():
    labels, values = np.repeat([1, 2], 20), np.random.default_rng(1).normal(size=40)
    once = measure_effects(labels, [Measure("x", "peaks", values)])
    rows = np.repeat(np.arange(40), 10)
    summits = 1000 * (1 + rows) + np.arange(400) % 10
    assert measure_effects(labels[rows], [Measure("x", "peaks", values[rows])], summits) == once


@pytest.mark.parametrize("truly", [0, 0.3])
def test_clusters_and_cluster_0_are_measured_at_like_places(tmp_path, truly):
    """Every peak has a conserved spot 40 bp from its summit, and cluster 1 is aligned on it."""
    summits, labels = 1000 * np.arange(1, 201), np.arange(200) % 2
    scores = np.random.default_rng(2).random(202_000) / 4
    scores[summits[:, None] + np.arange(34, 46)] += 0.4
    scores[summits[labels == 1, None] + np.arange(-75, 75)] += truly
    found = make_clustering(ids_at(summits), labels, 50 + 40 * labels, np.arange(200) % 4 == 1)
    track = Track("t", "phastcons", write_bigwig(tmp_path / "t.bw", {"chr1": scores}))
    means = digest_of(measure_signal(found, track), found).central[0]
    effect = measure_effects(labels, [Measure("t", "track", means)])[0]
    assert effect.effect == pytest.approx(1 if truly else 0, abs=0.2)
