"""The portal's files.txt and metadata.tsv as the sheet of data sets."""

import csv
import io

import pytest

from tests.portal import Portal
from thicweed_core.base.errors import InputError
from thicweed_core.pipeline.project.dataset_sheet import Dataset, read_datasets
from thicweed_core.pipeline.project.problems import Problems

ERROR = {"ERROR": [{"category": "extremely low read depth"}]}


@pytest.fixture(scope="module")
def portal():
    old, new = ({"analyses": [{"status": status}]} for status in ("archived", "released"))
    files = {
        "ENCFF001AAA": old,
        "ENCFF001BBB": new | {"output_type": "IDR thresholded peaks"},
        "ENCFF001CCC": new | {"file_format": "bigBed"},
        "ENCFF001DDD": {"assembly": "hg19"},
        "ENCFF001EEE": {"file_format": "fastq", "file_format_type": None, "assembly": None},
        "ENCFF002AAA": {"biological_replicates": [1]},
        "ENCFF002BBB": {"biological_replicates": [1, 2]},
        "ENCFF003AAA": {"status": "revoked"},
        "ENCFF004AAA": {"file_format": "bigWig", "file_format_type": None},
    }
    with Portal() as portal:
        for accession, fields in files.items():
            portal.add_file(accession, b"", **{"assembly": "GRCh38"} | fields)
        for number, factor in enumerate(("CTCF", "NKX2-1", "MAX", "MAX"), 1):
            own = [accession for accession in files if accession[7] == str(number)]
            fields = {
                "factor": factor,
                "cell": "T cell, naive",
                "audit": ERROR if number == 2 else {},
            }
            portal.add_experiment(f"ENCSR00{number}AAA", own, **fields)
        yield portal


@pytest.fixture
def read(tmp_path):
    def run(text, assembly="hg38", allow_revoked=False):
        (tmp_path / "list").write_text(text)
        problems = Problems()
        datasets = read_datasets(tmp_path / "list", problems, assembly, allow_revoked)
        problems.raise_any()
        return datasets

    return run


def files(datasets):
    return [source[5:] for dataset in datasets for source in dataset.peaks]


def without(text, *words):
    return "".join(line for line in text.splitlines(True) if not any(w in line for w in words))


def test_metadata_gives_the_best_peak_file_of_each_experiment(portal, read, caplog):
    first, second = read(portal.metadata_tsv())
    assert first == Dataset(
        name="CTCF_T_cell_naive_ENCSR001AAA",
        peaks=("ENCFF001BBB",),
        factor="CTCF",
        cell="T cell, naive",
    )
    assert (second.peaks, second.factor) == (("ENCFF002BBB",), "NKX2-1")
    for said in ("2 of its 9 files", "errors: ENCSR002AAA", "revoked: ENCSR003AAA", "8: ENCSR004"):
        assert said in caplog.text


def test_metadata_follows_the_genome_and_allow_revoked(portal, read):
    assert files(read(portal.metadata_tsv(), "hg19")) == ["001DDD"]
    assert files(read(portal.metadata_tsv(), "hg38", ["ENCFF003AAA"]))[-1] == "003AAA"


def test_metadata_saved_as_csv(portal, read):
    saved = io.StringIO()
    csv.writer(saved).writerows(line.split("\t") for line in portal.metadata_tsv().splitlines())
    assert read(saved.getvalue()) == read(portal.metadata_tsv())
    assert read(saved.getvalue().replace("IDR ", "IDR\xa0")) == read(portal.metadata_tsv())


def test_files_txt_gives_its_bed_files(portal, read, caplog):
    beds = ["001AAA", "001BBB", "001DDD", "002AAA", "002BBB", "003AAA"]
    assert files(read(portal.files_txt())) == beds
    assert "Left out: 1 bigBed, 1 bigWig, 1 fastq" in caplog.text
    assert files(read(portal.files_txt() * 2)) == beds


@pytest.mark.parametrize("listing", ["files_txt", "metadata_tsv"])
def test_bigbed_files_stand_in_where_there_is_no_bed_file(portal, read, listing):
    text = without(getattr(portal, listing)(), ".bed.gz")
    assert files(read(text)) == ["001CCC"]
    with pytest.raises(InputError, match="choose the file type bed narrowPeak"):
        read(without(text, ".bigBed"))


@pytest.mark.parametrize(
    ("change", "assembly", "message"),
    [
        (str, "mm10", "has peaks on GRCh38 and hg19, but the genome is mm10"),
        (str, "", "has peaks on GRCh38 and hg19. Set assembly"),
        (lambda text: text.replace("Output type", "Kind"), "hg38", "line 1: has no column"),
        (lambda text: text + "ENCFF005AAA\tbed", "hg38", "line 11: .* Download the file again"),
        (lambda text: without(text, "SR001", "SR002"), "hg38", "has only revoked peak files"),
    ],
)
def test_faults_of_metadata(portal, read, change, assembly, message):
    with pytest.raises(InputError, match=message):
        read(change(portal.metadata_tsv()), assembly)


def test_a_stray_line_in_files_txt_is_named(portal, read):
    with pytest.raises(InputError, match="line 11: is not the address of a file at ENCODE"):
        read(portal.files_txt() + "mine.bed\n")


def test_a_list_that_is_mostly_on_another_assembly_says_so(portal, read, caplog):
    read(portal.metadata_tsv())
    assert "Set genome" not in caplog.text
    read(portal.metadata_tsv(), "hg19")
    assert "on hg38, and only 1 on hg19. Set genome to hg38" in caplog.text
