"""The key `variants`, in a small project of its own."""

import numpy as np
import pandas as pd

from tests.analysis.prediction.planted import LONG, SHORT, dna, opposite, peaks, put, write
from tests.demo import planned_jobs, snakemake
from thicweed_core import score_alleles
from thicweed_core.cli import main

CONFIG = (
    *("--config", "datasets=sets.csv", "genome=genome.fa", "variants=a.vcf", "flank=50"),
    *("control=none", "pictures=false", "motif_database=none", "cache=cache"),
)


def test_one_table_says_whose_sites_each_variant_changes(tmp_path, monkeypatch):
    rng = np.random.default_rng(0)
    text = "".join(peaks(rng, (150, 150, 40))) + dna(rng, 1000)
    text = put(put(put(text, LONG, 40), SHORT, 34_500), "A" * 30, 34_800)
    text = put(text, "A" * 30, 30_040)
    write(tmp_path / "genome.fa", [text])
    spans = {"long": range(150), "short": range(150, 300), "blank": range(300, 340)}
    for name, numbers in spans.items():
        lines = (f"s0\t{100 * n + 40}\t{100 * n + 60}\n" for n in numbers)
        (tmp_path / f"{name}.bed").write_text("".join(lines))
    rows = (f"{name},{name}.bed,{name.upper()}\n" for name in spans)
    (tmp_path / "sets.csv").write_text("name,peaks,factor\n" + "".join(rows))
    records = [
        "49 in A T",
        "34504 out A G,<DEL>",
        "34815 idle A C",
        f"30055 plain {text[30_054]} {opposite(text[30_054])}",
    ]
    (tmp_path / "a.vcf").write_text("".join(f"s0 {r}\n" for r in records).replace(" ", "\t"))

    snakemake(tmp_path, *CONFIG)
    table = pd.read_csv(tmp_path / "results/variants.tsv", sep="\t")
    assert table[["id", "status", "factor", "in_peak"]].fillna("").to_numpy().tolist() == [
        ["in", "scored", "LONG", "yes"],
        ["out", "scored", "SHORT", "no"],
        ["out", "symbolic", "", ""],
        ["idle", "scored", "", ""],
        ["plain", "scored", "BLANK", "yes"],
    ]
    assert set(table.change[:2]) <= {"lost", "weaker"}
    verdicts = pd.read_csv(tmp_path / "results/verdicts.tsv", sep="\t", dtype=str).fillna("")
    assert list(verdicts.dataset) == ["long", "short", "", "", ""]
    assert list(verdicts.peaks) == ["long", "", "", "", "blank"]
    atlas = pd.read_csv(tmp_path / "results/atlas.tsv", sep="\t")
    assert {*verdicts.family[:2]} <= {*atlas.motif}
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    assert main(["alleles", "results", "a.vcf", "--genome", "genome.fa", "--out", "a.tsv"]) == 0
    for ours, theirs in (("a.tsv", "verdicts.tsv"), ("a.details.tsv", "variants.tsv")):
        assert (tmp_path / ours).read_text() == (tmp_path / "results" / theirs).read_text()
    alone = score_alleles(
        tmp_path / "results/long", tmp_path / "a.vcf", genome=tmp_path / "genome.fa"
    )
    assert table.effect[0] == float(f"{alone.effect[0]:.6g}") < -1

    (tmp_path / "a.vcf").write_text("s0\t49\tin\tA\tC\n")
    assert planned_jobs(tmp_path, *CONFIG) == {"variant_table": 1}
    refused = snakemake(tmp_path, "--dry-run", *CONFIG, "method=published", check=False)
    assert "fits no model" in refused.stdout
