import numpy as np
import pytest
from scipy import stats

from benchmarks.synthetic import genomic_noise, word_motif
from tests.finders.helpers import as_sequences
from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.finders.api import hms
from thicweed_core.finders.dependency import dependency_map
from thicweed_core.finders.hms.chain import Chain, priorities, summit_weights
from thicweed_core.finders.scanner import Scanner
from thicweed_core.finders.settings import HmsSettings
from thicweed_core.sequences.simulated import uniform_noise

QUICK = {"chains": 8, "max_motifs": 1}


def study(seed, width, fidelity, share, pairs=()):
    """The paper's simulation, at 900 sequences. In each pair, the second base follows the first."""
    rng = np.random.default_rng(seed)
    matrix = word_motif(decode(uniform_noise(rng, 1, width)[0]), fidelity)
    count = int(900 * share)
    sites = np.stack([rng.choice(4, count, p=column) for column in matrix], axis=1)
    for first, second in pairs:
        matrix[first], matrix[second] = [0.5, 0, 0.5, 0], [0, 0.5, 0, 0.5]
        sites[:, first] = 2 * rng.integers(2, size=count)
        sites[:, second] = sites[:, first] + 1
    flipped = rng.random(count) < 0.5
    sites[flipped] = 3 - sites[flipped, ::-1]
    codes, rows = genomic_noise(rng, 900, 200), rng.permutation(900)[:count]
    starts = (100 - width // 2 + 20 * rng.standard_t(3, count)).clip(0, 200 - width).astype(int)
    codes[rows[:, None], starts[:, None] + np.arange(width)] = sites
    return as_sequences(codes), matrix, set(zip(rows.tolist(), starts.tolist(), strict=True))


def recovered(found, truth):
    pairs = zip(found.sites.rows.tolist(), found.sites.starts.tolist(), strict=True)
    return len(truth & set(pairs)) / len(truth)


def distance(motif, matrix):
    """Equation 11, on the nearer strand."""
    strands = (motif.probabilities, motif.reverse_complement().probabilities)
    return min(np.abs(strand - matrix).sum() / len(matrix) for strand in strands)


def test_the_prior_is_students_t_in_steps_of_25():
    weights = summit_weights(200, 10)
    steps = (np.abs(np.arange(191) + 5 - 100) + 12.5) // 25
    assert weights / weights.max() == pytest.approx(stats.t.pdf(steps, 3) / stats.t.pdf(0, 3))
    assert (weights == weights.max()).sum() == 25


def test_priority_starts_as_a_triangle_and_ends_flat():
    assert priorities(4, 0) == pytest.approx([1.6, 1.2, 0.8, 0.4])
    assert priorities(4, 1) == pytest.approx([1, 1, 1, 1])


@pytest.mark.parametrize("share", [0, 0.4, 1])
def test_only_the_sampled_share_can_leave_the_likeliest_site(share):
    """Two copies of a word lie 0 and 1 step from the summit, where the prior is 16 : 9."""
    text = "N" * 46 + "GATTACAG" + "N" * 17 + "GATTACAG" + "N" * 21
    rng, counts = np.random.default_rng(1), 50 * np.eye(5)[[2, 0, 3, 3, 0, 1, 0, 2]]
    scanner = Scanner(Sequences.from_strings([text] * 4000))
    chain = Chain(scanner, np.arange(4000), counts, HmsSettings(sampled_share=share), rng)
    chain.step(1, optional=False)
    assert np.mean(chain.sites.starts == 71) == pytest.approx(share * 9 / 25, abs=0.02)


@pytest.mark.parametrize(
    ("width", "fidelity", "share"),
    [(8, 0.93, 0.8), (8, 0.93, 0.4), (16, 0.93, 0.4), (16, 0.8, 0.4)],
)
def test_the_papers_simulation_with_independent_positions(width, fidelity, share):
    sequences, matrix, truth = study(width, width, fidelity, share)
    (found,) = hms(sequences, min_width=width, max_width=width, **QUICK).motifs
    assert recovered(found, truth) > 0.6  # the paper asks for 0.2
    assert distance(found.motif, matrix) < 0.15
    assert found.motif.sites < 1.5 * len(truth)
    assert found.details["dependent"] is None


@pytest.mark.parametrize(
    ("width", "pairs"), [(8, [(1, 2), (5, 6)]), (16, [(1, 2), (4, 9), (6, 11), (13, 14)])]
)
def test_planted_dependent_pairs_are_found_and_help(width, pairs):
    """The pairs are their own mirror images, so the strand that is found does not matter."""
    sequences, _, truth = study(width, width, 0.95 if width == 8 else 0.85, 0.7, pairs)
    options = {"min_width": width, "max_width": width, **QUICK}
    (joint,), (apart,) = (hms(sequences, dependencies=d, **options).motifs for d in (True, False))
    assert joint.details["dependent"] == " ".join(f"{i + 1}+{j + 1}" for i, j in pairs)
    assert recovered(joint, truth) > recovered(apart, truth) > 0.2


def test_the_summit_prior_places_more_sites_rightly():
    sequences, _, truth = study(3, 8, 0.88, 0.8)
    options = {"min_width": 8, "max_width": 8, **QUICK}
    (near,), (flat,) = (hms(sequences, summit_prior=p, **options).motifs for p in (True, False))
    assert recovered(near, truth) > recovered(flat, truth)


def test_the_width_is_chosen_within_its_range():
    sequences, _, _ = study(1, 13, 0.9, 0.6)
    assert hms(sequences, **QUICK).motifs[0].motif.width == 13
    assert hms(sequences, max_width=10, **QUICK).motifs[0].motif.width == 10


def test_the_map_gives_equation_4_and_groups_of_at_most_three():
    windows = uniform_noise(np.random.default_rng(1), 4000, 9)
    windows[:, 1] = windows[:, 2] = windows[:, 0]
    windows[::2, 3] = windows[::2, 0]
    windows[:, 8] = 3 - windows[:, 5]
    found = dependency_map(windows)
    assert found.distances[0, 1] == pytest.approx(4 * 3 / 16 + 12 / 16, abs=0.01)
    assert found.dependent[0, 3] and found.distances[4, 6] < 0.1
    assert found.groups == [(0, 1, 2), (5, 8)]


def test_few_sites_pass_the_distance_by_chance_but_are_not_dependent():
    found = dependency_map(uniform_noise(np.random.default_rng(1), 60, 15))
    assert (found.distances > 0.2).mean() > 0.5
    assert not found.dependent.any()
