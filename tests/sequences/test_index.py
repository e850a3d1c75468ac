import gzip
import os

import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.sequences import index, packings
from thicweed_core.sequences.index import open_genome
from thicweed_core.sequences.names import match_chromosome

FASTA = b">chr1 first\nACGTAC\ngtacGT\nNN\n>chr2\nTTTTGG\nC\n"
BASES = {"chr1": "ACGTACgtacGTNN", "chr2": "TTTTGGC"}


def packed(content):
    return gzip.compress(content, mtime=0)  # or test ids would change with the time


def read(folder, content=None, name="genome.fa"):
    path = folder / "data" / name
    if content is not None:
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    with open_genome(path, folder / "cache") as genome:
        return {chrom: genome[chrom][:] for chrom in index.chromosome_lengths(genome)}


@pytest.mark.parametrize("name", ["genome.fa", "genome.fa.gz"])
@pytest.mark.parametrize(
    "content",
    [
        FASTA,
        packed(FASTA),
        packed(FASTA[:20]) + packed(FASTA[20:]) + packed(b""),  # as bgzip
        FASTA.replace(b"\n", b"\r\n"),
        FASTA.replace(b"\n", b"\r"),
        FASTA.replace(b"\n", b" \n"),
        FASTA.replace(b"gtacGT\n", b"gt\nacGT\n"),
        FASTA.replace(b"gtacGT\n", b"gtacGT\n\n"),
        FASTA.rstrip(),
        b"\xef\xbb\xbf" + FASTA,
        FASTA.decode().encode("utf-16"),
    ],
)
def test_a_genome_however_it_was_saved(tmp_path, content, name):
    assert read(tmp_path, content, name) == BASES
    assert [path.name for path in (tmp_path / "data").iterdir()] == [name]


@pytest.mark.parametrize("chunk", [1, 2, 7, 30])
def test_unpacking_does_not_depend_on_where_chunks_end(tmp_path, monkeypatch, chunk):
    monkeypatch.setattr(packings, "_CHUNK", chunk)
    assert read(tmp_path, packed(FASTA)) == BASES


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_a_whole_chromosome_may_be_one_line(tmp_path, encoding):
    bases = "ACGT" * 300_000
    assert read(tmp_path, f">chr1\n{bases}\n".encode(encoding)) == {"chr1": bases}


def test_a_regular_plain_file_is_not_copied(tmp_path):
    read(tmp_path, FASTA)
    assert not list(tmp_path.glob("cache/**/genome.fa"))


def test_the_genome_is_unpacked_once(tmp_path, monkeypatch):
    read(tmp_path, packed(FASTA))
    monkeypatch.delattr(index, "unpack_genome")
    assert read(tmp_path) == BASES


def test_a_replaced_genome_is_indexed_again_even_if_older(tmp_path):
    read(tmp_path, packed(FASTA))
    path = tmp_path / "data/genome.fa"
    path.write_bytes(FASTA.replace(b"chr1", b"chrX"))
    os.utime(path, (0, 0))
    assert list(read(tmp_path)) == ["chrX", "chr2"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "not a FASTA"),
        (b"chr1\t5\t9\n", "not a FASTA"),
        (FASTA + FASTA, "two sequences named 'chr1'"),
        pytest.param(b">chr1 " + b"A" * 2_000_000, "lines of their own", id="one line"),
        (b">p\nMEEPQ\n", "not a DNA letter"),
        (packed(FASTA)[:-12], "cut short"),
    ],
)
def test_a_bad_genome_is_refused_and_not_cached(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)
    assert not list(tmp_path.glob("cache/**/genome.*"))


@pytest.mark.parametrize(
    ("name", "available", "match"),
    [
        ("1", {"chr1"}, "chr1"),
        ("chrX", {"X"}, "X"),
        ("1", {"1", "chr1"}, "1"),
        ("CHRx", {"chrX"}, "chrX"),
        ("16.0", {"chr16"}, "chr16"),
        ("MT", {"chrM"}, None),
    ],
)
def test_chromosome_names(name, available, match):
    assert match_chromosome(name, available) == match
