"""The grammar on a data set's page, in a browser."""

import numpy as np
import pytest

from tests.analysis.grammar.regions import GAP
from tests.analysis.grammar.study import study, thicweed
from tests.analysis.prediction.planted import dna, put, write
from thicweed_core.results.grammar import read_grammar

__all__ = ["study"]


@pytest.mark.parametrize("width", [1280, 390])
def test_each_part_is_shown_as_its_table_has_it(study, visit, width):
    page, grammar = visit(study[0] / "out/report.html", width), read_grammar(study[0] / "out")
    figure, best = page.locator(".spacing").first, grammar.spacings[0]
    assert best.kind == "fixed" and abs(best.gap - GAP) <= 2
    assert f"{best.pairs} pairs" in figure.locator("li").first.inner_text()
    assert figure.locator(".logo").count() == 2
    bars, line = (each.bounding_box() for each in figure.locator("> svg path").all())
    assert bars["height"] > 3 * line["height"] > 0
    assert page.locator(".classes tbody td.n").count() == len(grammar.classes) == 8
    assert "more together than apart" in page.locator("table.strength").inner_text()
    assert f"Spearman {grammar.strength[0].effect:.2f}" in page.inner_text("body")
    assert page.evaluate("document.documentElement.scrollWidth") <= width


def test_parts_with_nothing_to_show_say_what_was_tested(visit, tmp_path):
    rng = np.random.default_rng(0)
    texts = [put(dna(rng, 100), "TGGCCACCAGGGGGCGCTA", rng.integers(30, 50)) for _ in range(100)]
    for i in range(7):
        texts[i] = put(texts[i], "TGACTCAGCA", rng.integers(60, 80) + 10)
    fasta, options = write(tmp_path / "in.fa", texts), ("--no-plots", "--report", "--out")
    assert not thicweed("cluster", fasta, *options, tmp_path / "alone")
    words = visit(tmp_path / "alone/report.html").inner_text("body")
    for part in ("a helical period", "that takes controls", "not found to fall into classes"):
        assert part in words
    controls = write(tmp_path / "controls.fa", [dna(rng, 100) for _ in range(2000)])
    assert not thicweed("cluster", fasta, "--control", controls, *options, tmp_path / "both")
    assert visit(tmp_path / "both/report.html").locator(".known tbody tr").count() == 1
