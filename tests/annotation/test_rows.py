from tests.annotation.builders import make_clustering
from thicweed_core.annotation.digest import save_rows
from thicweed_core.io.tsv import read_tsv


def test_rows_go_by_cluster_then_score_then_input_with_cluster_0_last(tmp_path):
    clustering = make_clustering(list("abcdef"), [0, 2, 1, 1, 1, 0], scores=[0, 9, 1, 5, 1, 7])
    save_rows(clustering, tmp_path / "rows.tsv")
    assert read_tsv(tmp_path / "rows.tsv") == {
        "id": list("dcebaf"),
        "cluster": list("111200"),
        "input_row": list("435216"),
    }
