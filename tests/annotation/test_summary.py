from dataclasses import replace

import pytest

from tests.annotation.builders import make_clustering
from thicweed_core.annotation.rows import rows_by_cluster
from thicweed_core.annotation.summary import NO_CONTROLS, fold, summary_lines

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
