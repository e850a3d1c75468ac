"""What the report says, and when it is made."""

import json
import re
import zipfile
from collections import Counter

import numpy as np
import pytest

from tests.built import CTCF, REST, planted
from tests.demo import snakemake
from thicweed_core import __version__, name_clusters, write_clustering
from thicweed_core.cli import main
from thicweed_core.io.tsv import read_tsv
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.pages import display
from thicweed_core.views.pages.content import Results, Run, Source
from thicweed_core.views.pages.digest import read_digest
from thicweed_core.views.pages.display import ASSEMBLY_GAP
from thicweed_core.views.pages.methods import methods
from thicweed_core.views.pages.page import write_clustering_report


def results_of(folder, **settings):
    write_clustering(planted({CTCF: 51, REST: 20}, **settings), folder, plots=False)
    return Results(Source(folder=folder, files=[], name="x"))


def test_the_methods_follow_the_settings(tmp_path):
    refined = methods([results_of(tmp_path, window=31, seed=7, stability=3)], Run())
    for words in ("31 bp", "seed 7", "mixture", "3 reruns", __version__, np.__version__):
        assert words in refined
    for words in ("T = ", "JASPAR", "genome", "simulated", "Cliff"):
        assert words not in refined
    large = results_of(tmp_path)
    large.size = 300_000
    assert "random sample" in methods([large], Run()) and "random sample" not in refined
    settings = {"split_threshold": 0.7, "min_rand": 0.3, "reverse_complements": False}
    results = results_of(tmp_path, method="published", **settings)
    results.has_coordinates, results.replicates = True, 2
    results.statuses = Counter(kept=71, merged=9, repeat=12, blacklisted=1)
    run = Run(
        flanks=FlankSettings(flank=50, max_repeat_share=0.25),
        references={"genome": "mm10.fa", "blacklist": "bad.bed"},
    )
    published = methods([results], run)
    for words in ("T = 0.7", "r = 0.3", "given strand", "50 bp on each", "over 25%", "replicates"):
        assert words in published
    assert "mm10.fa" in published and "bad.bed" in published
    assert "mixture" not in published and "stability" not in published


def test_a_data_sets_methods_give_its_own_numbers_and_tracks(demo):
    folder = demo / "simulated_alpha"
    words = read_digest(folder / "summary.json").methods
    statuses = read_tsv(folder / "peaks.tsv")["status"]
    controls = json.loads((folder / "run.json").read_text())["control_sequences"]
    for fact in (
        f"We read {len(statuses):,} peaks",
        f"{statuses.count('repeat')} with any soft-masked",
        f"That left {statuses.count('kept'):,} sequences",
        f"{controls:,}",
        "DNase, Nucleosomes",
        "PhastCons within 10 bp",
        "Ovek Baydar et al.",
        "Mölder et al.",
    ):
        assert fact in words
    for fact in ("with no threshold", "in repeats in the same way", "Apart from the labels"):
        assert fact in words
    assert "replicates" not in words and ASSEMBLY_GAP not in words


def test_the_methods_name_the_assembly_or_leave_a_gap_and_tell_of_no_track(tmp_path):
    results = results_of(tmp_path)
    results.has_coordinates, results.statuses = True, Counter(kept=71)
    for assembly in ("ce10", ""):
        references = {"genome": "worm.fa", "assembly": assembly}
        words = methods([results], Run(flanks=FlankSettings(), references=references))
        assert f"from {assembly or ASSEMBLY_GAP} (worm.fa)" in words
        assert not re.search("conservation|signal|pyBigWig|left out|Controls were", words)


def test_histograms_hold_every_site_about_a_central_summit(tmp_path):
    positions = results_of(tmp_path).positions
    assert [positions[number].counts.sum() for number in (1, 2)] == [51, 20]
    assert len(positions[1].counts) == len(positions[2].counts) == 2 * positions[1].reach + 1
    stated = read_tsv(tmp_path / "clusters.tsv")["summit_distance"]
    assert [positions[number].median_distance for number in (1, 2)] == list(map(float, stated))


@pytest.mark.parametrize(
    ("value", "text"), [(1, "= 1"), (0.0123, "= 0.012"), (2e-5, "= 2e-5"), (3e-300, "< 1e-290")]
)
def test_q_values_are_short(value, text):
    assert display.q_value(value) == "q " + text.replace("-", "\N{MINUS SIGN}")


@pytest.mark.parametrize("sizes", [{}, {CTCF: 40, REST: 20}], ids=len)
def test_the_command_writes_a_report_and_leaves_no_stale_one(tmp_path, sizes):
    write_clustering(planted(sizes, leftover=5), tmp_path / "first", plots=False)
    command = ["recluster", str(tmp_path / "first"), "--max-clusters", "5", "--no-plots"]
    command += ["--out", str(tmp_path / "out")]
    report = tmp_path / "out/report.html"
    assert main([*command, "--report"]) == 0
    page = report.read_text(encoding="utf-8")
    assert ("REST</b>" if sizes else "No motif was found") in page
    assert ("JASPAR 2026" in page) == bool(sizes) and "<img" not in page
    assert main(command) == 0
    assert not report.exists()
    report.write_text("my own")
    assert main(command) == 0
    assert report.read_text() == "my own"


def test_a_named_spacer_variant_is_shown_without_its_chance_match(tmp_path):
    clustering = name_clusters(planted({"TTCAGCACCNNNNNNNNGGACAGCGCC": 200}))
    (cluster,) = clustering.clusters
    assert cluster.label.startswith("REST (spacer") and cluster.matches and not cluster.match
    write_clustering(clustering, tmp_path, plots=False)
    write_clustering_report(tmp_path)
    assert "<small>closest" not in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_snakemakes_own_report_has_captions(demo, tmp_path):
    snakemake(demo.parent, "--report", tmp_path / "report.zip")
    with zipfile.ZipFile(tmp_path / "report.zip") as archive:
        page = archive.read("report/report.html").decode()
        names = {name.rpartition("/")[2] for name in archive.namelist()}
    assert names >= {"logos.png", "alignments.png", "dendrogram.png", "effects.tsv", "clusters.tsv"}
    assert "All data here are simulated" in page
    assert "a line per peak and a colour per base" in page
