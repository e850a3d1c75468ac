import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from thicweed_core.io.tsv import read_tsv, write_tsv


def test_text_cannot_become_a_formula_and_numbers_stay_numbers(tmp_path):
    columns = {"id": ["=1+1", "@x", "-"], "n": np.array([-1, 0, 10**9]), "x": [np.nan, -0.5, None]}
    write_tsv(tmp_path / "t.tsv", columns)
    lines = (tmp_path / "t.tsv").read_text().splitlines()
    assert lines == ["id\tn\tx", "'=1+1\t-1\tNA", "'@x\t0\t-0.5", "-\t1000000000\tNA"]


@given(st.lists(st.text("=+-@'\"a1 é", max_size=4)))
def test_text_comes_back_unchanged(tmp_path_factory, texts):
    path = tmp_path_factory.getbasetemp() / "round-trip.tsv"
    write_tsv(path, {"text": texts, "row": range(len(texts))})
    assert read_tsv(path)["text"] == texts


def test_a_negative_number_given_as_text_stays_a_number(tmp_path):
    write_tsv(tmp_path / "t.tsv", {"start": ["-3", "NA", "4"], "id": ["-3+A1", "-x", "-"]})
    table = pd.read_csv(tmp_path / "t.tsv", sep="\t")
    assert table["start"].dropna().tolist() == [-3, 4]
    assert table["id"].tolist() == ["'-3+A1", "'-x", "-"]
