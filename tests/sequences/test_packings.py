"""Genomes as archives and as 2bit, and under RefSeq's names."""

import gzip
import io
import struct
import tarfile
import zipfile

import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.cli import main
from thicweed_core.sequences.index import open_genome
from thicweed_core.sequences.names import match_chromosome
from thicweed_core.sequences.packings import looks_like_genome

GENOME = {"chr1": "ACGTacgtNNGATC", "chr2": "TTGCA"}
MEMBERS = {
    "../README": b"Made up.\n",
    "1/chr1.fa": b">chr1\nACGTacgt\nNNGATC",
    "2/chr2.fa.gz": gzip.compress(b">chr2\nTTGCA\n"),
}


def as_tar():
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w") as archive:
        for name, content in MEMBERS.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def as_zip():
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in MEMBERS.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return packed.getvalue()


def as_two_bit():
    def bases(text):
        digits = text.upper().translate(str.maketrans("TCAGN", "01230")) + "0" * (-len(text) % 4)
        return bytes(int(digits[at : at + 4], 4) for at in range(0, len(digits), 4))

    first = struct.pack("<8I", 14, 1, 8, 2, 1, 4, 4, 0) + bases(GENOME["chr1"])
    second = struct.pack("<4I", 5, 0, 0, 0) + bases(GENOME["chr2"])
    index = struct.pack("<B4sIB4sI", 4, b"chr1", 34, 4, b"chr2", 34 + len(first))
    return struct.pack("<4I", 0x1A412743, 0, 2, 0) + index + first + second


PACKINGS = {
    "tar": as_tar(),
    "tar.gz": gzip.compress(as_tar()),
    "zip": as_zip(),
    "2bit": as_two_bit(),
}


@pytest.mark.parametrize("name", PACKINGS)
def test_every_packing_gives_the_same_genome(tmp_path, name):
    (tmp_path / "genome").write_bytes(PACKINGS[name])
    assert looks_like_genome(tmp_path / "genome")
    with open_genome(tmp_path / "genome", tmp_path / "cache") as genome:
        assert {chrom: genome[chrom][:] for chrom in genome.faidx.index} == GENOME


@pytest.mark.parametrize(
    ("name", "size"), [("tar", 2048), ("tar", 1540), ("zip", 150), ("2bit", 87)]
)
def test_a_packing_that_is_cut_short_is_refused(tmp_path, name, size):
    (tmp_path / "genome").write_bytes(PACKINGS[name][:size])
    with pytest.raises(InputError, match="cut short"):
        open_genome(tmp_path / "genome", tmp_path / "cache")


@pytest.mark.parametrize(
    ("refseq", "other"),
    [
        *(("NC_000020.10", "chr20"), ("NC_000023.11", "X"), ("NC_000086.8", "chrX")),
        *(("NC_001136.10", "chrIV"), ("NT_033779.5", "2L"), ("NC_003074.8", "Chr3")),
    ],
)
def test_refseq_names_match_both_ways(refseq, other):
    assert match_chromosome(refseq, {other, "chr2"}) == other
    assert match_chromosome(other, {refseq, "NC_000002.12"}) == refseq


def test_a_version_of_another_assembly_does_not_match(tmp_path, monkeypatch, capsys):
    assert match_chromosome("NC_000020.10", {"NC_000020.11"}) is None
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(
        "thicweed_core.sequences.flanks.chromosome_lengths", lambda _: {"chr20": 63_025_520}
    )
    (tmp_path / "g.fa").write_text(">chr20\nACGT\n")
    (tmp_path / "p.bed").write_text("NC_000020.11\t2\t3\n")
    assert main(["flanks", "p.bed", "--genome=g.fa", "--out=o.fa", "--cache=cache"]) == 1
    assert "NC_000020.11 is of hg38, but the genome is hg19" in capsys.readouterr().err
