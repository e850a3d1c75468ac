import numpy as np
import pytest

from thicweed_core import InputError, Motif
from thicweed_core.io.motifs.meme import read_meme, write_meme


def test_motifs_come_back(tmp_path):
    matrix = np.random.default_rng(0).dirichlet([1] * 4, 7)
    write_meme(tmp_path / "m.meme", [Motif("a", matrix, 12, "alpha"), Motif("b", matrix[:2], 3)])
    first, second = read_meme(tmp_path / "m.meme")
    assert (first.id, first.name, first.sites, second.width) == ("a", "alpha", 12, 2)
    assert first.probabilities == pytest.approx(matrix, abs=1e-5)
    write_meme(tmp_path / "m.meme", [])
    assert read_meme(tmp_path / "m.meme") == []


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (">a\nACGT\n", "Give a MEME text file"),
        ("MOTIF a\nletter-probability matrix: w= 2\n1 0 0 0\n", "line 2: starts a motif"),
        ("MOTIF a\nletter-probability matrix:\n1 0 0\n", "line 3: is not a matrix row"),
    ],
)
def test_bad_files_are_refused(tmp_path, text, message):
    (tmp_path / "m.meme").write_text(text)
    with pytest.raises(InputError, match=message):
        read_meme(tmp_path / "m.meme")


def test_consensus_uses_iupac_codes():
    rows = [[0.7, 0.1, 0.1, 0.1], [0.45, 0.05, 0.45, 0.05], [0.25] * 4]
    assert Motif("m", np.array(rows), 1).consensus == "ARN"
    assert Motif("m", np.array(rows), 1).reverse_complement().consensus == "NYT"
