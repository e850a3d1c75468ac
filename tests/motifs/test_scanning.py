"""The scan, against plain enumeration and against FIMO."""

import itertools
import shutil

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.scan import fimo_best
from benchmarks.synthetic import genomic_noise, word_motif
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences, encode
from thicweed_core.base.statistics import benjamini_hochberg
from thicweed_core.motifs.scanning import composition, scan, score_steps
from thicweed_core.sequences.simulated import planted


def plain_scan(motif, texts):
    """Each sequence's least p-value and q-value, with every word of the motif's width listed."""
    background = composition(Sequences.from_strings(texts))
    steps, columns = score_steps(motif, background), np.arange(motif.width)
    words = np.array(list(itertools.product(range(4), repeat=motif.width)))
    scores, chances = steps[columns, words].sum(axis=1), background[words].prod(axis=1)
    owners, p_values = [], []
    for row, text in enumerate(texts):
        for start in range(len(text) - motif.width + 1):
            if (word := encode(text[start : start + motif.width])).max() < 4:
                for strand in (word, 3 - word[::-1]):
                    owners.append(row)
                    p_values.append(chances[scores >= steps[columns, strand].sum()].sum())
    least = np.full((2, len(texts)), np.nan)
    for values, out in zip((p_values, benjamini_hochberg(np.array(p_values))), least, strict=True):
        np.fmin.at(out, np.array(owners, int), values)
    return least, len(p_values)


@settings(max_examples=60)
@given(
    texts=st.lists(st.text("AACGTTN", max_size=25), min_size=1, max_size=8),
    width=st.integers(1, 5),
    seed=st.integers(0, 99),
)
def test_p_and_q_values_are_those_of_enumeration(texts, width, seed):
    motif = Motif("m", np.random.default_rng(seed).dirichlet([0.4] * 4, width), 30)
    found = scan(motif, Sequences.from_strings(texts))
    expected, places = plain_scan(motif, texts)
    np.testing.assert_allclose([found.p_values, found.q_values], expected, rtol=1e-9)
    assert found.places == places


def simulated(share):
    # Equal columns would tie many words, and FIMO's coarser rounding breaks ties another way.
    rng = np.random.default_rng(1)
    matrix = np.array([rng.dirichlet(100 * row) for row in word_motif("TTCAGCACCNNGGACAGC", 0.93)])
    return planted(rng, genomic_noise(rng, 600, 100), [matrix], [share]), Motif("m", matrix, 100)


def test_only_planted_sites_pass_a_strict_q_value():
    simulation, motif = simulated(0.4)
    passed = scan(motif, simulation.sequences).q_values < 0.001
    assert passed[simulation.truth == 1].mean() > 0.6
    assert passed[simulation.truth == 0].sum() <= 1


@pytest.mark.skipif(not shutil.which("fimo"), reason="fimo is not on PATH")
def test_p_values_agree_with_fimo():
    simulation, motif = simulated(0.5)
    ours = scan(motif, simulation.sequences).p_values
    theirs = fimo_best(motif, simulation.sequences).p_values
    assert (both := ~np.isnan(theirs)).sum() > 250
    assert np.abs(np.log10(ours / theirs))[both].max() < 0.15
