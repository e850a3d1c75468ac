"""Verdicts from a simulated study, whose data sets share one model and differ in their peaks."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from tests.analysis.prediction.planted import LONG, SHORT, dna, opposite, put, write
from thicweed_core import write_clustering
from thicweed_core.analysis.prediction import contexts, study
from thicweed_core.cli import main

TEXT = dna(np.random.default_rng(3), 9000)
TEXT = put(put(put(TEXT, LONG, 100), LONG, 300), put(SHORT, "G", 3), 500)
PLANTED = {"<b>bound": (108, "T"), "free": (308, "T"), "made": (503, "A")}


@pytest.fixture(scope="module")
def written(found, tmp_path_factory):
    home = tmp_path_factory.mktemp("study")
    for name, factor in {"a": "OTHER", "b": "CTCF"}.items():
        motifs = [replace(each, own=each.own and name == "b") for each in found.motifs]
        result = replace(found, motifs=motifs, factor=factor)
        write_clustering(result, home / "results" / name, plots=False)
        peaks = "chrom\tstart\tend\tid\ns0\t50\t150\tNA\n"
        (home / "results" / name / "peaks.tsv").write_text(peaks)
    others = {f"v{at}": (at, opposite(TEXT[at])) for at in range(1000, 8900, 20)}
    rows = (f"s0 {at + 1} {n} {TEXT[at]} {alt}\n" for n, (at, alt) in (others | PLANTED).items())
    (home / "a.txt").write_text("".join(rows))
    words = ["alleles", home / "results", home / "a.txt", "--out", home / "out.tsv"]
    words += ["--genome", write(home / "g.fa", [TEXT]), "--cache", home / "cache"]
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(contexts, "BATCH_BASES", 20_000)
        patch.setattr(study, "LEADING", 4)
        assert main(list(map(str, words))) == 0
    return home


def test_each_variant_has_one_verdict_and_its_own_factor_comes_first(written):
    table = pd.read_table(written / "out.tsv", index_col="id")
    assert len(table) == 398 and table.index.is_unique
    words = table.loc[[*PLANTED], ["family", "dataset", "peaks", "own_peak"]].fillna("")
    assert words.to_numpy().tolist() == [
        ["CTCF", "b", "b; a", "yes"],
        ["CTCF", "b", "", "no"],
        ["FOS/JUN", "a", "", ""],
    ]
    assert list(np.sign(table.effect[[*PLANTED]])) == [-1, -1, 1]
    assert table.q_value[["<b>bound", "made"]].max() < 0.05 < table.q_value.drop([*PLANTED]).min()
    details = pd.read_table(written / "out.details.tsv").query("id == 'free'")
    assert list(details.effect) == [table.effect["free"]] * 2


def test_random_changes_outside_peaks_seldom_get_a_verdict(written):
    table = pd.read_table(written / "out.tsv", index_col="id").drop([*PLANTED])
    assert (table.change != "none").mean() < 0.05 and table.query(
        "change != 'none'"
    ).p_value.max() <= 0.05


def test_peaks_are_not_known_for_a_variant_with_no_place(written, tmp_path):
    ref = TEXT[60:160]
    (tmp_path / "a.tsv").write_text(
        f"id\tref_sequence\talt_sequence\nlost\t{ref}\t{put(ref, 'T', 48)}\n"
    )
    words = ["alleles", written / "results", tmp_path / "a.tsv", "--out", tmp_path / "out.tsv"]
    assert main(list(map(str, words))) == 0
    (row,) = pd.read_table(tmp_path / "out.tsv").itertuples()
    assert row.family == "CTCF" and pd.isna(row.own_peak)
    assert "not known" in (tmp_path / "out.html").read_text()


def test_the_page_draws_the_best_and_keeps_names_as_text(written):
    page = (written / "out.html").read_text()
    assert page.count("<mark>") == 2 * 4 and "<b>bound" not in page
    assert (
        page.index("&lt;b&gt;bound") < page.index(">free<") < page.index(">v", page.index("<tbody"))
    )
