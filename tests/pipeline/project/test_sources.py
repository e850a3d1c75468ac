"""What a sheet's cells and a config's keys may name."""

from pathlib import Path

import pytest

from tests.demo import CHECKOUT
from tests.portal import Portal
from thicweed_core.base.errors import InputError
from thicweed_core.download.record import Record, write_record
from thicweed_core.motifs.jaspar import parse_name
from thicweed_core.pipeline.project.project import load_project
from thicweed_core.pipeline.resources import needs

UCSC = "http://127.0.0.1:1/ucsc"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.bed", "b.narrowPeak.gz", "odd, name.bed", "my peaks.bed", "x.bw"):
        Path(name).touch()
    Path("sequences.txt").write_text(">1\nACGT\n")

    def run(sheet, **config):
        Path("sheet").write_text(sheet)
        usual = {"datasets": "sheet", "genome": "hg19", "ucsc_url": UCSC}
        return load_project(usual | config, CHECKOUT).inputs

    return run


@pytest.mark.parametrize(
    ("sheet", "name", "peaks"),
    [
        ("ENCFF002CDP", "ENCFF002CDP", ["ENCFF002CDP"]),
        ("My own list\n\nENCFF002CDP\n", "ENCFF002CDP", ["ENCFF002CDP"]),
        ("my peaks.bed\n", "my peaks", ["my peaks.bed"]),
        (" Peaks \n encsr000dzl \n", "ENCSR000DZL", ["ENCSR000DZL"]),
        ("factor,accession\nCTCF,ENCFF002CDP\n", "ENCFF002CDP", ["ENCFF002CDP"]),
        ("b.narrowPeak.gz\ta.bed\n", "b", ["b.narrowPeak.gz", "a.bed"]),
        ("name\tpeaks\nA\ta.bed; encff002cdp\n", "A", ["a.bed", "ENCFF002CDP"]),
        ("name,peaks\nA,ENCFF002CDP ENCFF002CDQ\n", "A", ["ENCFF002CDP", "ENCFF002CDQ"]),
        ("name\tpeaks\nA\todd, name.bed\n", "A", ["odd, name.bed"]),
        ("peaks\nhttp://127.0.0.1/p.bed.gz?x=1\n", "p", ["http://127.0.0.1/p.bed.gz?x=1"]),
    ],
)
def test_a_row_needs_only_its_sources(load, sheet, name, peaks):
    (dataset,) = load(sheet).datasets.values()
    assert (dataset.name, list(dataset.peaks), dataset.problem) == (name, peaks, "")


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("gone.bed", "there is no file 'gone.bed'"),
        ("ENCFF002CCLC", "'ENCFF002CCLC' is not an ENCODE accession"),
        ("ENCF001USS", "'ENCF001USS' is not an ENCODE accession"),
        ("ftp://127.0.0.1/a.bed", "'ftp://127.0.0.1/a.bed' is not an http or https address"),
        ("a.bed,sequences.txt", "a FASTA file cannot be merged"),
    ],
)
def test_a_bad_source_is_the_problem_of_its_row_alone(load, cell, problem):
    good, bad = load(f"name\tpeaks\ngood\ta.bed\nbad\t{cell}\n").datasets.values()
    assert not good.problem
    assert f"sheet, line 3: {problem}" in bad.problem


def test_a_list_may_start_with_a_bad_source(load):
    bad, good = load("gone.bed\na.bed\n").datasets.values()
    assert "line 1: there is no file 'gone.bed'" in bad.problem
    assert good.peaks == ("a.bed",)


def test_a_fasta_data_set_asks_for_no_genome_and_no_track(load):
    inputs = load("name,peaks,cell\nA,sequences.txt,K562\nB,http://127.0.0.1/b.fa.gz,K562\n")
    for key, dataset in inputs.datasets.items():
        assert not dataset.has_coordinates
        assert inputs.sources_for(key) == list(dataset.peaks)


def sources(inputs, dataset):
    return {key: track.source for key, track in inputs.tracks_for(dataset).items()}


def test_only_accessions_go_without_a_genome(load):
    assert load("ENCFF002CDP\nsequences.txt\n", genome=None).assembly == "hg19"
    with pytest.raises(InputError, match="no genome is set"):
        load("ENCFF002CDP\na.bed\n", genome=None)


def test_a_named_genome_brings_its_files(load):
    sheet = "name,peaks,cell\nA,a.bed,k562\nB,a.bed,HeLa\n"
    hg19, hg38 = load(sheet), load(sheet, genome="GRCh38")
    assert hg19.genome == f"{UCSC}/hg19/bigZips/hg19.fa.gz"
    assert hg38.genes == f"{UCSC}/hg38/database/refGene.txt.gz"
    primates = {"PhastCons": f"{UCSC}/hg19/phastCons46way/primates.phastCons46way.bw"}
    assert sources(hg19, "A") == {"DNase": "ENCFF001DPD", "Nucleosomes": "ENCFF000VNN"} | primates
    assert sources(hg19, "B") == primates
    assert sources(hg38, "A") == {"PhastCons": f"{UCSC}/hg38/phastCons17way/hg38.phastCons17way.bw"}
    assert sources(load(sheet, reference_tracks="false"), "A") == {}


@pytest.mark.parametrize(
    ("given", "name", "group"),
    [
        ("GRCm38", "mm10", "vertebrates"),
        ("mm39", "mm39", "vertebrates"),
        ("dm6", "dm6", "insects"),
        ("CE11", "ce11", "nematodes"),
        ("saccer3", "sacCer3", "fungi"),
    ],
)
def test_other_species_are_known_by_name(load, given, name, group):
    with Portal() as portal:
        portal.add_genome(name, fasta=b"", genes=b"", phastcons=b"signal")
    inputs = load("a.bed", genome=given, ucsc_url=portal.ucsc_url)
    served = {portal.url + path for path in portal.files if "md5sum" not in path}
    assert (set(inputs.sources_for("a")), inputs.assembly) == (served | {"a.bed"}, name)

    def database(**config):
        project = load_project({"datasets": "sheet", "genome": given} | config, CHECKOUT)
        return parse_name(project.config["motif_database"])

    assert database() == ("2026", group)
    assert database(motif_database="JASPAR2024") == ("2024", group)
    assert database(motif_database="JASPAR2024:plants") == ("2024", "plants")
    assert database(motif_database="none") is None


def test_the_portals_metadata_is_read_for_the_configs_genome(load):
    with Portal() as portal:
        portal.add_file("ENCFF001AAA", b"")
        portal.add_file("ENCFF002BBB", b"", assembly="GRCh38")
        portal.add_experiment("ENCSR001AAA", list(portal.records))
    for genome, file in (("hg19", "ENCFF001AAA"), ("GRCh38", "ENCFF002BBB")):
        assert load(portal.metadata_tsv(), genome=genome).datasets["ENCSR001AAA"].peaks == (file,)


def test_files_that_the_user_has_take_the_place_of_downloads(load):
    Path("tracks").write_text("name,source,kind\nATAC,x.bw,dnase\n")
    inputs = load("name,peaks,cell\nA,a.bed,K562\n", tracks="tracks", genes="a.bed")
    assert list(sources(inputs, "A")) == ["Nucleosomes", "PhastCons", "ATAC"]
    assert inputs.local_file(inputs.genes) == "a.bed"


def test_the_sheets_labels_win_over_the_records(load):
    inputs = load("name,peaks,factor\nA,ENCFF002CDP,mine\n")
    answer = Record(source="ENCFF002CDP", factor="CTCF", cell="GM12878")
    write_record("results/downloads/lookups/ENCFF002CDP.json", answer)
    assert inputs.dataset("A").title == "A (mine in GM12878)"
    assert sources(inputs, "A")["DNase"] == "ENCFF001CUH"


def test_urls_with_one_file_name_get_different_files(load):
    first, second = (load("a.bed", genome=f"http://127.0.0.1/{part}/g.fa") for part in "ab")
    assert first.local_file(first.genome) != second.local_file(second.genome)


def test_a_shipped_sheet_is_found_from_any_folder(load):
    assert list(load("", datasets="config/starter/datasets.tsv").datasets) == ["CTCF_GM12878"]


def test_all_problems_are_named_at_once(load):
    Path("tracks").write_text("name,source\nA,gone.bw\n")
    wrong = {"tracks": "tracks", "window": 1, "seed": -1, "encode_url": "portal"}
    wrong |= {"blacklist": "ENCSR000DZL"}
    with pytest.raises(InputError, match=r"^6 problems") as caught:
        load("name,peaks\nlogs,a.bed\n", **wrong)
    for part in (
        "window is 1",
        "seed is -1",
        "key encode_url is",
        "'logs'",
        "gone.bw",
        "an experiment",
    ):
        assert part in str(caught.value)


def test_resources_grow_with_the_input_and_with_each_retry(tmp_path):
    (tmp_path / "a").write_bytes(bytes(2_000_000))
    files = {"peaks": [str(tmp_path / "a")] * 2, "other": str(tmp_path / "a"), "later": "absent"}
    asked = needs("peaks", "later", mem_mb=(100, 10), minutes=5)
    # Snakemake's own processes take 300 MB.
    assert [asked["mem_mb"](None, files, attempt) for attempt in (1, 2, 3)] == [440, 880, 1760]
    assert [asked["runtime"](None, files, attempt) for attempt in (1, 2)] == [5, 10]
