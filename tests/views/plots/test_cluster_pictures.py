import numpy as np
import pytest

from tests.built import CTCF, REST, described, planted
from thicweed_core import recluster, write_clustering
from thicweed_core.base.sequences import decode
from thicweed_core.io.tsv import read_tsv
from thicweed_core.model.merging import joins_of
from thicweed_core.model.settings import METHODS
from thicweed_core.views.clustering import draw_clusters
from thicweed_core.views.plots.alignments import MOST_LINES, shown_bases
from thicweed_core.views.plots.sheet import Sheet

TANDEM = "CA" * 12
SIZES = {CTCF: 200, REST: 90, "TGACTCA": 60, CTCF[:12]: 50, TANDEM: 40, REST[10:]: 40, "GATAAG": 40}


@pytest.mark.parametrize("method", METHODS)
def test_the_dendrogram_joins_as_recluster_does(method):
    clustering = planted(SIZES, kinds={TANDEM: "microsatellite"}, method=method)
    joins = joins_of(clustering)
    assert len(joins) == len(SIZES) - (2 if method == "refined" else 1)
    parts = {frozenset([number]) for number in joins[-1].larger + joins[-1].smaller}
    for join in joins:
        parts -= {frozenset(join.larger), frozenset(join.smaller)}
        parts.add(frozenset(join.larger + join.smaller))
        fewer = recluster(clustering, max_clusters=len(parts))
        members = [fewer.members(cluster.number) for cluster in fewer.clusters]
        assert parts == {frozenset(clustering.labels[rows].tolist()) for rows in members}


def test_aligned_lines_show_the_motif_on_one_strand():
    clustering = planted({CTCF: 400})
    bases = shown_bases(clustering, clustering.members(1))
    assert bases.shape == (MOST_LINES, 40)
    assert CTCF in decode(np.array([np.bincount(column).argmax() for column in bases.T]))


@pytest.mark.parametrize("sizes", [{}, {CTCF: 1}, {CTCF: 30, REST: 20, CTCF[:12]: 10}], ids=len)
def test_any_number_of_clusters_gets_its_pictures_and_stale_ones_go(tmp_path, sizes):
    clustering = planted(sizes, leftover=3)
    write_clustering(clustering, tmp_path)
    for name in ("logos.png", "alignments.png", "dendrogram.png"):
        assert (tmp_path / name).read_bytes().startswith(b"\x89PNG")
    joins = read_tsv(tmp_path / "dendrogram.tsv")
    expected = [("2", "1", "3"), ("1", "1 3", "2")] if len(sizes) == 3 else []
    assert list(zip(*list(joins.values())[:3], strict=True)) == expected
    write_clustering(clustering, tmp_path, plots=False)
    assert not [*tmp_path.glob("*.png"), *tmp_path.glob("dendrogram.*")]


@pytest.mark.parametrize("most", [3, 2])
def test_every_picture_marks_a_doubtful_cluster_and_a_merged_one(tmp_path, monkeypatch, most):
    words = []
    monkeypatch.setattr(Sheet, "save", lambda sheet, _: words.append([w.text for w in sheet.words]))
    found = described(
        planted({CTCF: 60, CTCF[:12]: 40, REST: 30}),
        *[{"enrichment": enrichment} for enrichment in (30.0, 9.0, 1.5)],
        controls=100,
    )
    found = recluster(found, max_clusters=most)
    draw_clusters(found, tmp_path)
    assert len(words) == 3
    for texts in words:
        assert sum(text.startswith("doubtful, 1.5") for text in texts) == 1
        assert texts.count("merged") == 3 - most
