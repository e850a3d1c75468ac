from dataclasses import replace

import pytest

from tests.annotation.builders import make_clustering
from tests.built import CTCF, REST, described, planted, with_motifs, with_partner
from thicweed_core import name_clusters, read_clustering, recluster, write_clustering
from thicweed_core.annotation.digest import rows_by_cluster
from thicweed_core.annotation.summary import (
    DOUBT,
    NO_CONTROLS,
    NO_SHARES,
    answer_of,
    fold,
    marked_name,
    merge_note,
    summary_lines,
)

LABELS = [1] * 8 + [2] * 5 + [3] * 4 + [4] * 2 + [0]


def clustering_with(field, values, **changes):
    found = make_clustering(["a"] * len(LABELS), LABELS, kinds={2: "repeat"})
    clusters = [replace(c, **{field: v}) for c, v in zip(found.clusters, values, strict=True)]
    return replace(found, clusters=clusters, **changes)


def test_without_shares_the_answer_only_says_how_the_peaks_are_sorted():
    found = clustering_with("own", [True, False, False, True], factor="REST", controls=20)
    assert summary_lines(found) == [
        "Of 20 peaks, 10 (50.0%) are sorted into clusters of REST's own site, 4 (20.0%) into "
        "clusters of other motifs and 6 (30.0%) into no cluster of a clear motif.",
        NO_SHARES,
    ]


def test_a_flat_cluster_of_the_published_method_counts_as_no_clear_motif():
    found = described(planted({REST: 30, CTCF: 10}), {"label": "REST"}, {"label": "no clear motif"})
    assert answer_of(found).headline.endswith("10 (25.0%) into no cluster of a clear motif.")


@pytest.mark.parametrize(("factor", "cause"), [("", "No factor"), ("Xyz1", "Xyz1 is not known")])
def test_an_unknown_own_site_is_not_counted_as_absent(factor, cause):
    headline, _, why, controls = summary_lines(clustering_with("own", [None] * 4, factor=factor))
    assert "14 (70.0%) are sorted" in headline and "own" not in headline
    assert cause in why
    assert controls == NO_CONTROLS


def test_no_motif_is_said_plainly():
    found = replace(make_clustering(["a", "b"], 0), controls=2)
    assert summary_lines(found) == ["No motif was found in 2 peaks."]


def test_variants_stay_together_and_repeats_come_last():
    assert list(rows_by_cluster(clustering_with("group", [1, 0, 3, 1]))) == [1, 4, 3, 2, 0]


def test_enrichment_is_short():
    words = [fold(value)[:-1] for value in (2.34, 9.96, 310.2, float("inf"), float("nan"))]
    assert words == ["2.3", "10", "310", ">1,000", ""]


def loose(**whole):
    """Of 100 peaks, 38 are sorted to REST's site, and 50 to one that most controls have too."""
    found = described(
        planted({CTCF: 50, REST: 38}, leftover=12),
        {"label": "CTCF", "own": False, "control_share": 0.4, "enrichment": 1.27},
        {"label": "REST", "own": True, "control_share": 0.03, "enrichment": 16.7},
        **{"factor": "NRSF", "controls": 1000} | whole,
    )
    return with_motifs(found, 0.6, 0.45)


def test_the_answer_opens_with_the_own_sites_share_and_not_its_clusters_size():
    assert summary_lines(loose()) == [
        "Of 100 peaks, 45.0% (40.0 to 50.0%) hold NRSF's own site, REST, beyond what unbound DNA "
        "gives.",
        "Also found: CTCF (doubtful) in 60.0%. A peak can hold several motifs.",
        DOUBT,
    ]
    assert "beyond what the peaks of K562 give." in answer_of(loose(against="K562")).headline


def test_merging_clusters_changes_neither_the_answer_nor_the_partners():
    found = with_partner(loose(), "TGACTCA", "AP-1", 5)
    for most in (1, 2):
        merged = recluster(found, max_clusters=most)
        assert summary_lines(merged) == summary_lines(found)
        assert [each.label for each in merged.partners] == ["AP-1"]


def test_a_motif_that_is_merged_in_is_not_counted_as_own(tmp_path):
    first = planted({REST: 200, CTCF: 40, "TTATGACTCATAA": 30}, leftover=30)
    twice = recluster(recluster(first, max_clusters=2), max_clusters=1)
    write_clustering(name_clusters(twice, factor="REST"), tmp_path, plots=False)
    merged = read_clustering(tmp_path)
    answer, (cluster,) = answer_of(merged), merged.clusters
    assert "200 (66.7%) are sorted into clusters of REST's own site, 70 " in answer.headline
    assert (cluster.size, cluster.own, marked_name(cluster)) == (270, False, "REST (merged)")
    assert merge_note(cluster).startswith("Cluster 1 merges 3 clusters (REST, own: 200; CTCF: 40;")
    assert answer_of(name_clusters(merged, factor="CTCF")).own.size == 40


def test_an_own_site_is_given_though_it_leads_no_cluster_and_is_never_called_absent():
    found = name_clusters(with_partner(loose(), "ATGACTCAT", "", 5), factor="JUN")
    assert "50.0% (45.0 to 55.0%) hold JUN's own site, FOS/JUN," in answer_of(found).headline
    headline = answer_of(name_clusters(found, factor="GATA1")).headline
    assert "hold the motif CTCF" in headline and headline.endswith("own site was not found.")
