import numpy as np
import pytest

from thicweed_core.base.sequences import Sequences, decode
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.merging import merge_down
from thicweed_core.model.settings import Settings
from thicweed_core.sequences.simulated import uniform_noise


@pytest.mark.parametrize("width", [20, 21])
def test_a_shifted_reversed_copy_is_joined_first_and_in_register(width):
    noise = map(decode, uniform_noise(np.random.default_rng(0), 300, 50))
    words = ["CCACTAGGGG"] * 200 + ["AGATAAGATT"] * 100
    texts = [text[:20] + word + text[30:] for text, word in zip(noise, words, strict=True)]
    sequences = Sequences.from_strings(texts)
    first, copy, other = (Aligned(rows, np.full(100, 50)) for rows in np.arange(300).reshape(3, -1))
    groups = [first, other, copy.flipped(width).shifted(3)]
    merged = merge_down(groups, 2, sequences, Settings(window=width))
    joined = max(merged, key=len)
    assert sorted(joined.rows) == list(range(200))
    assert (joined.sites == 50).all()


def test_flipping_keeps_the_window():
    group = Aligned(np.zeros(2, int), np.array([20, 21]))
    for width in (6, 7):
        assert (group.flipped(width).starts(width) == group.starts(width)).all()
        assert (group.flipped(width).reverse != group.reverse).all()


def test_adjusted_rand_matches_a_worked_example():
    assert adjusted_rand([0, 0, 1, 1], [5, 5, 3, 3]) == 1
    assert adjusted_rand([0, 0, 1, 2], [0, 0, 1, 1]) == pytest.approx(4 / 7)
    assert adjusted_rand([0, 0, 0, 0], [0, 1, 2, 3]) == 0
