"""The workflow on accessions and named genomes, served from loopback."""

import pandas as pd

from tests.demo import snakemake
from tests.portal import Portal


def read(path):
    return pd.read_csv(path, sep="\t", keep_default_na=False)


def test_one_accession_runs_to_its_panel_through_failing_transfers(shared_data, tmp_path):
    hg19 = shared_data / "hg19"
    (tmp_path / "sheet.tsv").write_text("ENCFF002CDP\n")
    with Portal() as portal:
        portal.add_genome("hg19", fasta=hg19 / "genome.fa.gz", genes=hg19 / "refGene.txt.gz")
        peaks = hg19 / "peaks/ENCFF002CDP.bed.gz"
        portal.add_file("ENCFF002CDP", peaks, factor="CTCF", cell="GM12878", status="archived")
        portal.spoil("/files/ENCFF002CDP/", 503, "cut")
        portal.spoil("/bucket/ENCFF002CDP", "cut", 500, "drop", "corrupt", "cut")
        portal.spoil("hg19.fa.gz", "cut", "cut", 502, "whole")
        portal.spoil("refGene.txt.gz", "drop", "cut")
        config = ("--config", "datasets=sheet.tsv", *portal.config)
        done = snakemake(tmp_path, "results/ENCFF002CDP/panel.png", *config)
        assert not any(portal.faults.values())
    assert len(read(tmp_path / "results/ENCFF002CDP/assignments.tsv")) == 1218
    assert (tmp_path / "results/ENCFF002CDP/panel.png").read_bytes().startswith(b"\x89PNG")
    assert "ENCFF002CDP is archived" in done.stdout
