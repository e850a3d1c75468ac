"""A row with a `control` says what it was set against."""

from dataclasses import replace

import pytest

from tests.analysis.comparison.studies import OTHER, peaks, put_aside
from thicweed_core import cluster, read_clustering, write_clustering
from thicweed_core.annotation.summary import answer_of
from thicweed_core.views.pages.page import write_clustering_report
from thicweed_core.views.plots.panel import Shown, panel_sheet


@pytest.mark.parametrize(
    ("every", "headline"),
    [
        (10**6, "No motif was found to be commoner than in L3 in these 600 peaks."),
        (3, "hold the motif AGATAAGGCTT, beyond what the peaks of L3 give."),
    ],
)
def test_the_answer_the_picture_and_the_methods_name_the_other_data_set(tmp_path, every, headline):
    ours = [put_aside(p, OTHER) if i % every == 1 else p for i, p in enumerate(peaks(600, 1))]
    texts, controls = ([peak.text for peak in each] for each in (ours, peaks(600, 2)))
    write_clustering(replace(cluster(texts, control=controls), against="L3"), tmp_path, plots=False)
    found = read_clustering(tmp_path)
    assert answer_of(found).headline.endswith(headline)
    drawn = " ".join(words.text for words in panel_sheet([Shown(found)]).words)
    write_clustering_report(tmp_path)
    page = (tmp_path / "report.html").read_text()
    for text in (drawn, page):
        assert headline in text
        assert "Motifs that L3 holds as often are left out" in text
        assert ("unbound DNA gives" in text, "No motif was found in" in text) == (False, False)
    assert "against L3, whose peaks were the controls" in page
