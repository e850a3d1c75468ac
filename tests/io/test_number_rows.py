import numpy as np
import pytest

from thicweed_core.io import number_rows
from thicweed_core.io.number_rows import parse_rows


@pytest.mark.parametrize("bits", [3, 19], ids=["crowded", "roomy"])
def test_cells_are_read_as_float_reads_them(monkeypatch, bits):
    monkeypatch.setattr(number_rows, "_SLOT_BITS", bits)
    rng = np.random.default_rng(0)
    values = rng.normal(size=(200, 6)) * 10.0 ** rng.integers(-7, 8, (200, 6))
    values[rng.random(values.shape) < 0.1] = np.nan
    cells = [[f"{value:.{rng.integers(1, 7)}g}" for value in row] for row in values]
    text = "".join("\t".join(["é 1", *row]).replace("nan", "NA") + "\n" for row in cells)
    found = parse_rows(text.encode(), 7, np.array([1, 3, 6]))
    np.testing.assert_array_equal(found, np.array(cells, float).astype("f4")[:, [0, 2, 5]])


@pytest.mark.parametrize("text", [b"a\t1\n", b"a\t1\t\n", b"a\t1\tx\n", b"a\t1\nb\t1\t2\t3\n"])
def test_a_faulty_line_is_noticed(text):
    with pytest.raises(ValueError):
        parse_rows(text, 3, np.array([1, 2]))
