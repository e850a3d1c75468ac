import math

import numpy as np
import pytest

from thicweed_core.analysis.comparison.contrasts import SHARE_SPREAD, Design, contrast


def design_of(conditions, loci=None, datasets=None):
    size = len(conditions)
    blank, loci = np.zeros(size, int), np.arange(size) if loci is None else loci
    datasets = conditions if datasets is None else datasets
    return Design(datasets, conditions, loci, blank, blank, np.zeros((size, 3)))


def test_two_plain_samples_get_the_test_of_two_proportions():
    holds = np.r_[np.arange(500) < 200, np.arange(500) < 150]
    found = contrast(holds[:, None], design_of(np.repeat([0, 1], 500)), 2, usual=0)
    z = 0.1 / math.sqrt(0.35 * 0.65 * 2 / 500)
    assert found.changes[:, [0, 1], [1, 0], 0] == pytest.approx(np.tile([0.1, -0.1], (4, 1)))
    assert found.p_value[0, 1] == pytest.approx(math.erfc(z / math.sqrt(2)), rel=0.02)


@pytest.mark.parametrize(("chance", "smaller"), [(0.3, 1000), (0.01, 1000), (0.02, 100)])
def test_chance_alone_is_significant_no_more_often_than_it_should_be(chance, smaller):
    conditions = np.repeat([0, 1], [2000 - smaller, smaller])
    holds = np.random.default_rng(1).random((2000, 1000)) < chance
    assert (contrast(holds, design_of(conditions), 2, 0).p_value[0, 1] < 0.01).mean() < 0.017


def test_peaks_of_one_locus_count_once():
    holds, conditions = np.r_[np.arange(100) < 55, np.arange(100) < 45], np.repeat([0, 1], 100)
    once = contrast(holds[:, None], design_of(conditions), 2).p_value[0, 1]
    rows = np.repeat(np.arange(200), 10)
    copied = contrast(holds[rows, None], design_of(conditions[rows], rows), 2).p_value[0, 1]
    assert copied == pytest.approx(once, rel=0.02)


def test_experiments_that_vary_by_themselves_seldom_show_a_change():
    rng, datasets = np.random.default_rng(2), np.repeat(np.arange(6), 500)
    holds = rng.random((3000, 300)) < rng.normal(0.5, 0.08, (6, 300))[datasets]
    found = contrast(holds, design_of(datasets // 3, datasets=datasets), 2)
    assert (found.p_value[0, 1] < 0.01).mean() < 0.02


@pytest.mark.parametrize("sides", [(1, 1), (2, 1), (2, 2), (3, 3)])
@pytest.mark.parametrize("is_soft", [False, True])
def test_the_spread_of_real_repeats_is_no_change_but_a_large_gain_is(sides, is_soft):
    rng, conditions = np.random.default_rng(3), np.repeat([0, 1], sides)
    datasets = np.repeat(np.arange(len(conditions)), 1000)
    odds = 0.3 / 0.7 * rng.lognormal(0, SHARE_SPREAD, (len(conditions), 400))
    odds[conditions == 1, :40] *= 6
    shares = (odds / (1 + odds))[datasets]
    values = rng.beta(shares, 1 - shares) if is_soft else rng.random(shares.shape) < shares
    found = contrast(values, design_of(conditions[datasets], datasets=datasets), 2)
    assert (found.p_value[0, 1, 40:] < 0.01).mean() <= 0.02
    assert (found.p_value[0, 1, :40] < 0.01).mean() > 0.8
