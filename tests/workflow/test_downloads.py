"""The workflow on accessions and named genomes, served from loopback."""

import gzip
import html
import re
from types import SimpleNamespace

import pandas as pd
import pytest

from tests.demo import planned_jobs, snakemake
from tests.portal import Portal
from thicweed_core.io.files import checksum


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


BAD = {
    "revoked": "ENCFF003CCC: was revoked",
    "grch38": "ENCFF004DDD: is on GRCh38, but the genome is hg19",
    "missing": "sheet.tsv, line 7: there is no file 'gone.bed'",
    "malformed": "bad.bed, line 2: the end 'oops'",
    "emptied": "no peak is left: 1 past an end",
}
SHEET = """name\tpeaks
\tencff001aaa
Fos/Jun\tENCSR001AAA, first.bed
sequences\tsequences.txt
revoked\tENCFF003CCC
grch38\tENCFF004DDD
missing\tgone.bed
malformed\tbad.bed
emptied\tedge.bed
"""
# The slower stages add nothing to what is tested here.
LIGHT = ("window=20", "max_clusters=3", "motif_database=none")


@pytest.fixture(scope="module")
def mixed(demo, tmp_path_factory):
    """One run of good and bad data sets, with the simulated study standing in for hg19."""
    folder, study = tmp_path_factory.mktemp("mixed"), demo / "simulated_study"
    rows = (study / "simulated_delta.narrowPeak").read_bytes().splitlines(keepends=True)
    (folder / "first.bed").write_bytes(b"".join(rows[:100]))
    (folder / "bad.bed").write_text("chrSim1\t100\t200\nchrSim1\t300\toops\n")
    (folder / "edge.bed").write_text("chrSim1\t0\t10\n")
    (folder / "sheet.tsv").write_text(SHEET)
    windows = (demo / "simulated_delta/flanks.fa").read_text().split()[1:200:2]
    (folder / "sequences.txt").write_text("".join(f">same\n{text}\n" for text in windows))
    with Portal() as portal:
        portal.add_genome("hg19", fasta=study / "genome.fa.gz", genes=study / "refGene.txt")
        peaks = gzip.compress(b"".join(rows[50:200]))
        portal.add_file("ENCFF001AAA", peaks, factor="JUND", cell="GM12878")
        portal.add_file("ENCFF002BBB", peaks, output_type="peaks")
        portal.add_file("ENCFF003CCC", peaks, status="revoked")
        portal.add_file("ENCFF004DDD", peaks, assembly="GRCh38")
        portal.add_file(
            "ENCFF005EEE", b"\t".join(rows[50].split()[:3]) + b"\n", file_format_type="bed3"
        )
        portal.add_experiment("ENCSR001AAA", ["ENCFF002BBB", "ENCFF001AAA"])
        portal.add_track("ENCFF001CUH", study / "dnase_cell_1.bw")
        portal.spoil("/bucket/ENCFF001AAA", "cut", 503)
        config = (
            "--config",
            "datasets=sheet.tsv",
            "genome=hg19",
            "blacklist=ENCFF005EEE",
            *LIGHT,
            *portal.config,
        )
        done = snakemake(folder, *config, check=False)
    return SimpleNamespace(folder=folder, results=folder / "results", config=config, done=done)


def test_the_run_ends_by_naming_each_bad_data_set_and_its_cause(mixed):
    assert mixed.done.returncode == 1
    assert "Traceback" not in mixed.done.stdout
    heading, *lines = mixed.done.stdout.splitlines()[-6:]
    assert heading == "thicweed: 5 of 8 data sets failed:"
    for line, (name, cause) in zip(lines, BAD.items(), strict=True):
        assert line.startswith(f"- {name}: ")
        assert cause in line


def test_the_other_data_sets_finish(mixed):
    finished = {path.parent.name for path in mixed.results.glob("*/panel.png")}
    assert finished == {"ENCFF001AAA", "Fos_Jun", "sequences"}


def test_the_report_is_written_and_names_the_failed_data_sets(mixed):
    page = html.unescape((mixed.results / "report.html").read_text())
    assert "JUND" in page  # known only from the record
    assert "Fos/Jun" in page
    assert [cause for cause in BAD.values() if cause not in page] == []


def test_the_cell_type_of_the_record_brings_its_tracks(mixed):
    def tables(dataset):
        return {path.name for path in (mixed.results / dataset / "panel").glob("[!.]*")}

    assert tables("ENCFF001AAA") == {"rows.tsv", "tss.tsv", "DNase.tsv.gz"}
    assert tables("Fos_Jun") == {"rows.tsv", "tss.tsv"}
    assert tables("sequences") == {"rows.tsv"}


def test_replicates_are_merged_and_the_blacklist_applies(mixed):
    peaks = read(mixed.results / "Fos_Jun/peaks.tsv")
    assert list(peaks.file.value_counts()) == [150, 100]
    assert peaks.status.value_counts()["blacklisted"] == 2
    assert 30 < peaks.status.value_counts()["merged"] < 50


def test_every_sequence_of_a_fasta_data_set_is_clustered(mixed):
    assert list(read(mixed.results / "sequences/assignments.tsv").id) == ["same"] * 100
    assert list(read(mixed.results / "sequences/peaks.tsv").status) == ["kept"] * 100


def test_provenance_lists_what_the_good_data_sets_used(mixed):
    table = read(mixed.results / "downloads.tsv")
    table.index = [source.rpartition("/")[2] for source in table.source]
    assert table.accession["ENCSR001AAA"] == "ENCFF001AAA"
    assert table.md5["ENCFF001AAA"] == checksum(mixed.results / "downloads/ENCFF001AAA", "md5")
    left_out = {"ENCFF000VME", "primates.phastCons46way.bw"}
    assert set(table.index[table.status == "unavailable"]) == left_out
    used = {"ENCFF001AAA", "ENCSR001AAA", "ENCFF001CUH", "ENCFF005EEE"}
    assert set(table.index) - left_out == used | {"hg19.fa.gz", "refGene.txt.gz"}


def test_the_genome_is_indexed_once_before_any_window_is_cut(mixed):
    started = re.findall(r"^localrule (index_genome|flanks)\w*:\n.*hg19", mixed.done.stdout, re.M)
    assert started == ["index_genome"] + ["flanks"] * 4
    assert len(list(mixed.folder.rglob("*.fai"))) == 1


def test_a_second_project_works_from_the_cache_with_the_portal_gone(mixed, tmp_path):
    (tmp_path / "sheet.tsv").write_text("ENCFF001AAA\n")
    wanted = ("results/ENCFF001AAA/flanks.fa", "results/downloads.tsv")
    snakemake(tmp_path, *wanted, *mixed.config, f"cache={mixed.folder}/resources/cache")
    assert (tmp_path / wanted[0]).read_text() == (mixed.folder / wanted[0]).read_text()


def test_another_genome_url_is_fetched_and_all_that_follows_is_redone(mixed):
    target = "results/ENCFF001AAA/panel.png"
    assert planned_jobs(mixed.folder, target, *mixed.config) == {}
    jobs = planned_jobs(mixed.folder, target, *mixed.config, "ucsc_url=http://127.0.0.1:1")
    assert {"download", "index_genome", "flanks", "cluster", "describe"} <= set(jobs)


def test_refused_data_sets_download_no_tracks(demo, tmp_path):
    study = demo / "simulated_study"
    (tmp_path / "bad.bed").write_text("chrSim1\t300\toops\n")
    sheet = "peaks,factor,cell\nENCFF003CCC,,\nbad.bed,A,K562\ngone.bed,A,K562\n"
    (tmp_path / "sheet.csv").write_text(sheet)
    (tmp_path / "tracks.csv").write_text("name,source,cell\nOpen,ENCFF009TTT,K562\n")
    with Portal() as portal:
        portal.add_genome("hg19", fasta=study / "genome.fa.gz", genes=study / "refGene.txt")
        portal.add_file("ENCFF003CCC", b"chrSim1\t300\t400\n", status="revoked", cell="K562")
        portal.add_track("ENCFF009TTT", study / "dnase_cell_1.bw")
        config = (
            "datasets=sheet.csv",
            "tracks=tracks.csv",
            "reference_tracks=false",
            "genome=hg19",
        )
        done = snakemake(tmp_path, "--config", *config, *portal.config, check=False)
    assert portal.visits_to("/bucket/ENCFF009TTT") == []
    causes = ("was revoked", "the end 'oops'", "there is no file")
    for cause, line in zip(causes, done.stdout.splitlines()[-3:], strict=True):
        assert cause in line


def test_a_track_of_another_assembly_stops_the_run_before_any_window_is_cut(demo, tmp_path):
    (tmp_path / "genome.fa").write_text(">chrSim1\n" + "ACGT" * 100)
    (tmp_path / "sheet.tsv").write_text(f"{demo}/simulated_study/simulated_delta.narrowPeak\n")
    (tmp_path / "tracks.tsv").write_text(f"name\tsource\nA\t{demo}/simulated_study/phastcons.bw\n")
    config = ("--config", "datasets=sheet.tsv", "genome=genome.fa", "tracks=tracks.tsv")
    done = snakemake(tmp_path, *config, check=False)
    assert done.returncode == 1
    assert "the genome's chrSim1 has 400" in done.stdout.splitlines()[-1]
    assert "rule flanks" not in done.stdout
