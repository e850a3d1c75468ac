import numpy as np
import pytest

from thicweed_core.base.kernels.scan import count_sites, pack, predictive_weights
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.published.criteria import log_likelihood
from thicweed_core.model.published.sweeps import Sweeper
from thicweed_core.model.settings import Settings


def ragged(rng, **settings):
    letters = list("ACGT" * 5 + "N")
    sequences = Sequences.from_strings(
        ["".join(rng.choice(letters, length)) for length in rng.integers(12, 40, 90)]
    )
    sweeper = Sweeper(pack(sequences), Settings(window=11, **settings))
    group = Aligned(np.arange(90), sequences.lengths // 2 * 2)
    return sweeper, sweeper.start(group, rng.integers(2, size=90), 2)


@pytest.mark.parametrize("seed", range(3))
def test_greedy_sweeps_only_raise_equation_1_and_keep_the_counts(seed):
    rng = np.random.default_rng(seed)
    sweeper, state = ragged(rng)
    sweeper.sample(state, 2, rng)
    totals = []
    for _ in range(30):
        totals.append(sum(log_likelihood(counts, 0.5) for counts in state.counts))
        sweeper.improve(state, np.arange(90), rng)
    assert np.diff(totals).min() >= 0
    assert totals[0] < totals[-2] == totals[-1]
    again = sweeper.start(Aligned(state.rows, state.sites), state.labels, 2)
    np.testing.assert_array_equal(state.counts, again.counts)


def test_sweeps_keep_to_the_allowed_windows():
    rng = np.random.default_rng(0)
    sweeper, state = ragged(rng, shifts=False, reverse_complements=False)
    sites = state.sites.copy()
    sweeper.sample(state, 2, rng)
    sweeper.settle(state, rng)
    np.testing.assert_array_equal(state.sites, sites)


def test_windows_are_drawn_in_proportion_to_equation_2():
    rng, copies = np.random.default_rng(0), 6000
    sequences = Sequences.from_strings(["ACGTTGCAGA"] * copies)
    sweeper = Sweeper(pack(sequences), Settings(window=6))
    state = sweeper.start(
        Aligned(np.arange(copies), np.zeros(copies, int)), np.zeros(copies, int), 1
    )
    state.counts[0, :, :4] += 1e9 * rng.dirichlet([3] * 4, 6)  # beyond the sweep's power to change
    weights = predictive_weights(state.counts[0], 0.5)
    windows = [count_sites(sweeper.packed, state.rows[:1], np.array([s]), 6) for s in range(20)]
    odds = np.exp([(window[:, :4] * weights).sum() for window in windows])
    sweeper.sample(state, 1, rng)
    drawn = np.bincount(state.sites, minlength=20) / copies
    np.testing.assert_allclose(drawn, odds / odds.sum(), atol=0.02)


def test_a_sequences_score_is_what_it_adds_to_equation_1():
    sweeper, state = ragged(rng := np.random.default_rng(0))
    sweeper.sample(state, 1, rng)
    for index, score in enumerate(sweeper.scores(state)):
        counts = state.counts[state.labels[index]]
        own = count_sites(sweeper.packed, state.rows[[index]], state.sites[[index]], 11)
        assert score == pytest.approx(
            log_likelihood(counts, 0.5) - log_likelihood(counts - own, 0.5)
        )
