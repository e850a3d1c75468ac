import bz2
import gzip

import pytest

from thicweed_core import InputError
from thicweed_core.io.fasta import is_fasta, read_fasta

TEXT = ">één first\nACGT\nacgu\n>b\n\n>b\nRYN-A\n"


@pytest.mark.parametrize(
    "data",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        ("\ufeff" + TEXT).encode("utf-16-be"),
        TEXT.encode("cp1252"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("ACGT", " AC GT\t").encode(),
        ("My peaks\n\n; a comment\n" + TEXT.rstrip()).encode(),
        gzip.compress(TEXT.encode("utf-16")),
        bz2.compress(TEXT.encode()),
    ],
    ids=range(11),
)
@pytest.mark.parametrize("block", [1, 9, 1000])
def test_every_way_of_saving_reads_the_same(tmp_path, monkeypatch, data, block):
    monkeypatch.setattr("thicweed_core.io.text._BLOCK", block)
    (tmp_path / "peaks.txt").write_bytes(data)
    assert is_fasta(tmp_path / "peaks.txt")
    read = read_fasta(tmp_path / "peaks.txt")
    assert read.ids == ["één", "b", "b"]
    assert read.strings() == ["ACGTACGT", "", "NNNNA"]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "holds no sequence"),
        (b"ACGT\n>a\nACGT\n", "line 1: comes before any '>'"),
        (b">a\nACGT\n>b\nMKLEF\n", "line 4: 'L' is not a DNA letter"),
        (b"chr1\t1\t2\n" * 9, "Give a FASTA file"),
        (gzip.compress(TEXT.encode())[:-9], "cut short"),
        (bytes(range(256)), "not a text file"),
        (b">chr1\n" + (b"ACGT" * 20 + b"\n") * 2000, "'chr1' passes the limit.*not a genome"),
        (b">a\n" + b"A" * 2_000_000, "line 2: is longer than.*not a genome"),
    ],
    ids=range(8),
)
def test_bad_files_name_the_place_and_the_cause(tmp_path, data, message):
    (tmp_path / "bad.fa").write_bytes(data)
    with pytest.raises(InputError, match=f"bad.fa.*{message}"):
        read_fasta(tmp_path / "bad.fa")


@pytest.mark.parametrize("data", [b"", b"chr1\t1\t2\n" * 9, bytes(range(256))], ids=range(3))
def test_other_files_are_not_taken_for_fasta(tmp_path, data):
    (tmp_path / "peaks.fa").write_bytes(data)
    assert not is_fasta(tmp_path / "peaks.fa")
