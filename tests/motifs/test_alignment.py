import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thicweed_core.motifs.alignment import align, best_overlaps


@given(st.integers(0, 1000), st.integers(4, 60))
def test_aligning_with_many_gives_the_overlap_of_each_pair(seed, width):
    one, *many = np.random.default_rng(seed).normal(size=(4, width, 4))
    expected = [align(other, one).overlap for other in many]
    assert best_overlaps(one, np.array(many)) == pytest.approx(expected)
