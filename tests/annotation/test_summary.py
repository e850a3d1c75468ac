from dataclasses import replace

import pytest

from tests.annotation.builders import make_clustering
from tests.built import CTCF, REST, described, planted, with_partner
from thicweed_core import name_clusters, read_clustering, recluster, write_clustering
from thicweed_core.annotation.rows import rows_by_cluster
from thicweed_core.annotation.summary import (
    NO_CONTROLS,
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


def test_the_answer_counts_every_peak_once():
    found = clustering_with("own", [True, False, False, True], factor="REST", controls=20)
    assert summary_lines(found) == [
        "Of 20 peaks, 10 (50.0%) hold REST's own site, 4 (20.0%) another motif and "
        "6 (30.0%) no motif, of which 5 lie in repeats."
    ]


@pytest.mark.parametrize(("factor", "cause"), [("", "No factor"), ("Xyz1", "Xyz1 is not known")])
def test_an_unknown_own_site_is_not_counted_as_absent(factor, cause):
    headline, why, controls = summary_lines(clustering_with("own", [None] * 4, factor=factor))
    assert "14 (70.0%) hold a motif" in headline and "own" not in headline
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


def loose():
    """Of 100 peaks, 50 have a sharp motif, and 38 one that most controls have too."""
    return described(
        planted({REST: 50, CTCF: 38}, leftover=12),
        {"label": "REST", "own": True, "control_share": 0.03, "enrichment": 16.7},
        {"label": "CTCF", "own": False, "control_share": 0.3, "enrichment": 1.27},
        factor="REST",
        controls=1000,
    )


def test_the_answer_opens_with_the_peaks_beyond_what_the_controls_give():
    headline, detail, doubt = summary_lines(loose())
    assert headline == (
        "Of 100 peaks, about 55 (55.0%) hold a motif beyond what unbound DNA gives: 88.0% are in "
        "a motif's cluster, against 33.0% of controls."
    )
    assert detail.startswith("In all, 50 (50.0%) hold REST's own site, 38 (38.0%) another")
    assert doubt.startswith("Doubtful motifs take 38 (38.0%)")
    assert list(map(marked_name, loose().clusters)) == ["REST", "CTCF (doubtful)"]


def test_a_peak_with_only_a_partner_is_not_without_a_motif():
    found = with_partner(clustering_with("own", [None] * 4), "TGACTCA", "AP-1", 5)
    rows = found.occurrences.rows.copy()
    rows[-3:] = [8, 19, 19]  # a peak in a repeat, and twice the one of cluster 0
    answer = answer_of(replace(found, occurrences=found.occurrences._replace(rows=rows)))
    assert (answer.partner_only, answer.without_motif, answer.in_repeats) == (2, 4, 4)
    assert "2 (10.0%) only a partner and 4 (20.0%) no motif" in answer.headline
    tandem = [replace(found.partners[0], kind="microsatellite")]
    sites = found.occurrences._replace(rows=rows)
    assert answer_of(replace(found, partners=tandem, occurrences=sites)).partner_only == 0


def test_a_motif_that_is_merged_in_is_not_counted_as_own(tmp_path):
    first = planted({REST: 200, CTCF: 40, "TTATGACTCATAA": 30}, leftover=30)
    twice = recluster(recluster(first, max_clusters=2), max_clusters=1)
    write_clustering(name_clusters(twice, factor="REST"), tmp_path, plots=False)
    merged = read_clustering(tmp_path)
    answer, (cluster,) = answer_of(merged), merged.clusters
    assert (answer.own, answer.other, answer.without_motif) == (200, 70, 30)
    assert (cluster.size, cluster.own, marked_name(cluster)) == (270, False, "REST (merged)")
    assert merge_note(cluster).startswith("Cluster 1 merges 3 clusters (REST, own: 200; CTCF: 40;")
    assert answer_of(name_clusters(merged, factor="CTCF")).own == 40


@pytest.mark.parametrize(
    ("own", "words"), [(False, "not found."), (True, "found only as a partner.")]
)
def test_an_own_site_that_no_cluster_has_is_never_said_to_be_in_no_peak(own, words):
    found = with_partner(clustering_with("own", [False] * 4, factor="JUN"), "TGACTCA", "AP-1", 5)
    headline = answer_of(replace(found, partners=[replace(found.partners[0], own=own)])).headline
    assert headline.endswith(f"JUN's own site was {words}") and " 0 (" not in headline
