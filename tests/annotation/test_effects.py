import numpy as np
import pytest
from scipy.stats import false_discovery_control, mannwhitneyu

from thicweed_core import read_clustering
from thicweed_core.annotation.effects import Measure, measure_effects, read_effects, write_effects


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
        assert sign * effect.effect > 0.5
        assert effect.q_value < 1e-6
