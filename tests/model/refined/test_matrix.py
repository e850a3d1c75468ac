"""A matrix is moved by what tells simulated peaks from controls, and by nothing else."""

import numpy as np
import pytest

from benchmarks.synthetic import word_motif
from thicweed_core.base.sequences import encode
from thicweed_core.model.refined.gauge import samples_of
from thicweed_core.model.refined.matrix import against_controls
from thicweed_core.model.settings import Settings
from thicweed_core.sequences.simulated import planted, uniform_noise

LOGS = np.log(np.vstack([np.eye(4) * 0.8 + 0.05, [0.25] * 4])[encode("AGATAANN")])


def moved(word, share):
    rng = np.random.default_rng(1)
    peaks, controls = (
        planted(rng, uniform_noise(rng, 3000, 80), [word_motif(word)], [held]).sequences
        for held in (0.6 * bool(word.strip("N")), 0)
    )
    samples = samples_of(peaks, controls, Settings(window=20))
    return against_controls(LOGS, samples, share) - LOGS


def test_a_flank_that_only_the_peaks_sites_have_gains_weight():
    step = moved("AGATAAGN", 0.6)
    assert step[6].argmax() == 2 and step[6, 2] > 0.4 > 0.25 > np.abs(step[7]).max()


@pytest.mark.parametrize(("word", "share"), [("NNNNNNNN", 0.6), ("AGATAAGN", 0.01)])
def test_a_matrix_stays_where_nothing_differs_or_its_motif_is_rare(word, share):
    assert np.abs(moved(word, share)).max() < 0.25
