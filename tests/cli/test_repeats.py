"""Peaks in repeats stay out of the fit, and the finished model scores them."""

import numpy as np
import pandas as pd
import pytest

from tests.demo import demo
from thicweed_core import read_clustering
from thicweed_core.cli import main
from thicweed_core.views.pages.digest import read_digest

__all__ = ["demo"]

SITE = "TGGCCACCAGGGGGCGCTA"


def thicweed(*words):
    assert main(list(map(str, words))) == 0


def test_the_workflows_summary_keeps_them_for_its_terminal(demo):
    folder = demo / "simulated_alpha"
    count = (pd.read_table(folder / "peaks.tsv").status == "repeat").sum()
    share = pd.read_table(folder / "found_motifs.tsv").share_in_repeats[0]
    words = f"{count} more peaks, with CTCF in {share:.1%}"
    assert words in read_digest(folder / "summary.json").answer.repeats
    assert words in (folder / "report.html").read_text(encoding="utf-8")


def test_the_answer_counts_them_and_gives_each_motifs_share_of_them(tmp_path, caplog):
    """Of 400 plain peaks 80% hold the site, and of 300 in lower case 30%."""
    rng, pieces = np.random.default_rng(1), []
    for count, share, case in ((400, 0.8, str.upper), (300, 0.3, str.lower)):
        for index in range(count):
            text = "".join(rng.choice(list("ACGT"), 200))
            start = rng.integers(80, 100)
            site = SITE * (index < share * count)
            pieces.append(case(text[:start] + site + text[start + len(site) :]))
    genome, peaks, fasta = (tmp_path / name for name in ("genome.fa", "peaks.bed", "peaks.fa"))
    genome.write_text(">chr1\n" + "".join(pieces) + "\n")
    peaks.write_text("".join(f"chr1\t{200 * i + 90}\t{200 * i + 110}\n" for i in range(700)))
    for _ in range(2):  # it may replace its own files
        thicweed("flanks", peaks, "--genome", genome, "--cache", tmp_path / "cache", "--out", fasta)
    thicweed(
        "cluster", fasta, "--factor", "CTCF", "--out", tmp_path / "a", "--no-plots", "--report"
    )
    (motif,) = pd.read_table(tmp_path / "a/found_motifs.tsv").itertuples()
    assert (motif.share, motif.share_in_repeats) == pytest.approx((0.8, 0.3), abs=0.03)
    words = f"repeats: 300 more peaks, with CTCF in {motif.share_in_repeats:.1%}."
    assert words in caplog.text and words in (tmp_path / "a/report.html").read_text()
    found = read_clustering(tmp_path / "a")
    assert (len(found.labels), found.in_repeats) == (400, 300)

    fasta.write_text("".join(fasta.read_text().splitlines(keepends=True)[:200]))
    thicweed("cluster", fasta, "--out", tmp_path / "b", "--no-plots")
    assert read_clustering(tmp_path / "b").in_repeats == 0  # they belong to other sequences
