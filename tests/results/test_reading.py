"""Rows and sequences must belong together, and a private file holds only data."""

import os
from dataclasses import replace

import pytest

from tests.built import CTCF, planted, with_partner
from thicweed_core import InputError, read_clustering, write_clustering
from thicweed_core.base.regions import PlacedId
from thicweed_core.results.private import read_private, write_private


@pytest.fixture
def clustering():
    return with_partner(planted({CTCF: 30}, leftover=10), "ACCGGAAGT", "ETS", 4)


@pytest.mark.parametrize("name", ["assignments.tsv", "sequences.fa"])
def test_a_file_in_another_order_is_refused(name, clustering, tmp_path):
    write_clustering(clustering, tmp_path, plots=False)
    lines = (tmp_path / name).read_text().splitlines(keepends=True)
    lines[2:6] = lines[4:6] + lines[2:4]
    (tmp_path / name).write_text("".join(lines))
    with pytest.raises(InputError, match=r"assignments\.tsv, line 3: has \d where the sequences"):
        read_clustering(tmp_path)


def test_sites_of_other_sequences_are_refused(clustering, tmp_path):
    write_clustering(clustering, tmp_path, plots=False)
    path = tmp_path / "occurrences.tsv"
    path.write_text(path.read_text().replace("\n1\t", "\nother\t", 1))
    with pytest.raises(InputError, match=r"occurrences\.tsv, line 2: has other where"):
        read_clustering(tmp_path)


def test_a_private_file_gives_a_clustering_back(clustering, tmp_path):
    ids = [PlacedId.of(name, "range=chr1:1-100") for name in clustering.sequences.ids]
    write_private(
        tmp_path / "a", replace(clustering, sequences=replace(clustering.sequences, ids=ids))
    )
    back = read_private(tmp_path / "a")
    assert (back.labels == clustering.labels).all()
    assert (back.pairs, back.sequences.ids[0].place) == (clustering.pairs, ids[0].place)


@pytest.mark.parametrize("content", [os.getcwd, write_private])
def test_a_private_file_that_names_a_function_is_refused(content, tmp_path):
    write_private(tmp_path / "a", content)
    with pytest.raises(InputError, match="is damaged"):
        read_private(tmp_path / "a")
