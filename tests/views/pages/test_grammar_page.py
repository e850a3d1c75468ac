"""The grammar on a data set's page, in a browser."""

import numpy as np
import pytest

from tests.analysis.grammar.regions import GAP
from tests.analysis.grammar.study import study, thicweed
from tests.analysis.prediction.planted import dna, peaks, write
from thicweed_core.model.grammar import Known
from thicweed_core.results.grammar import read_grammar, write_rows
from thicweed_core.views.pages.page import write_clustering_report

__all__ = ["study"]

KNOWN = {"<b>AP-1": 0.001, "unproven": 0.5}


@pytest.mark.parametrize("width", [1280, 390])
def test_each_part_is_shown_as_its_table_has_it(study, visit, width):
    page, grammar = visit(study[0] / "out/report.html", width), read_grammar(study[0] / "out")
    figure, best = page.locator(".spacing").first, grammar.spacings[0]
    assert best.kind == "fixed" and abs(best.gap - GAP) <= 2
    assert f"{best.pairs} pairs" in figure.locator("li").first.inner_text()
    assert figure.locator(".logo").count() == 2
    bars, line = (each.bounding_box() for each in figure.locator("> svg path").all())
    assert bars["height"] > 3 * line["height"] > 0
    assert page.locator(".classes tbody td.n").count() == len(grammar.region_classes) == 8
    assert "more together than apart" in page.locator("table.strength").inner_text()
    assert f"Spearman {grammar.strength[0].effect:.2f}" in page.inner_text("body")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_parts_with_nothing_to_show_say_what_was_tested(visit, tmp_path):
    rng = np.random.default_rng(0)
    texts = peaks(rng, (0, 200, 0))
    fasta, options = write(tmp_path / "in.fa", texts), ("--no-plots", "--report", "--out")
    assert not thicweed("cluster", fasta, *options, tmp_path / "alone")
    words = visit(tmp_path / "alone/report.html").inner_text("body")
    for part in ("a helical period", "that takes controls", "not found to fall into classes"):
        assert part in words
    controls = write(tmp_path / "controls.fa", [dna(rng, 100) for _ in range(2000)])
    assert not thicweed("cluster", fasta, "--control", controls, *options, tmp_path / "both")
    assert "no other family was found" in visit(tmp_path / "both/report.html").inner_text("body")
    rows = [
        Known(name, name, "M1", "TGASTCA", 0.2, 0.1, 0.3, 6, q, "", "") for name, q in KNOWN.items()
    ]
    write_rows(tmp_path / "both/known_motifs.tsv", Known._fields, rows)
    write_clustering_report(tmp_path / "both")
    (row,) = visit(tmp_path / "both/report.html").locator(".known tbody tr").all_inner_texts()
    assert "<b>AP-1" in row and "20.0%" in row
