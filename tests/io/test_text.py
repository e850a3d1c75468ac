import gzip
import lzma
import os
import random

import pysam
import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.io.alleles import read_alleles
from thicweed_core.io.text import numbered_lines
from thicweed_core.sequences.packings import looks_like_genome


def text_of(path):
    return "\n".join(line for _, line in numbered_lines(path))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text", ["é", "µ;±;§\nÜ", "«Müller» €5\t" * 40 + "\nß", "a\t1\n" * 99 + "ñ"]
)
@pytest.mark.parametrize("pack", [bytes, gzip.compress, lzma.compress])
def test_text_comes_back_under_any_name(tmp_path, encoding, text, pack):
    (tmp_path / "t.gz").write_bytes(pack(text.encode(encoding)))
    assert text_of(tmp_path / "t.gz") == text


@pytest.mark.parametrize("shift", range(3))
def test_a_character_at_the_end_of_the_sample_changes_nothing(tmp_path, monkeypatch, shift):
    monkeypatch.setattr("thicweed_core.io.text._SAMPLE", 64)
    (tmp_path / "t").write_bytes((text := "a" * shift + "é€ ab" * 30).encode())
    assert text_of(tmp_path / "t") == text


def test_no_mix_of_letters_and_marks_is_decoded_wrongly(tmp_path):
    draw = random.Random(0)
    for _ in range(300):
        text = "".join(draw.choices('#>"+;\t 1aZéÜµ±€«', k=draw.choice([2, 9, 900]))) + "ß."
        (tmp_path / "t").write_bytes(text.encode(draw.choice(["utf-8", "cp1252"])))
        assert text_of(tmp_path / "t") == text


def test_a_pipe_is_unpacked():
    reading, writing = os.pipe()
    os.write(writing, gzip.compress(b"a\rb"))
    os.close(writing)
    assert text_of(f"/dev/fd/{reading}") == "a\nb"
    os.close(reading)


def test_a_bgzip_file_cut_between_blocks_is_refused(tmp_path):
    with pysam.BGZFile(str(path := tmp_path / "t"), "wb") as out:
        out.write(b"0123456\n" * 20_000)
    assert len(text_of(path)) == 159_999
    whole = path.read_bytes()
    path.write_bytes(first := whole[: int.from_bytes(whole[16:18], "little") + 1])
    assert gzip.decompress(first)
    with pytest.raises(InputError, match="cut short"):
        text_of(path)


def test_a_vcf_of_very_many_samples_is_told_to_drop_them(tmp_path):
    (tmp_path / "v").write_text("1\t5\t.\tA\tC\t.\t.\t.\tGT" + "\t0/1" * 400_000)
    with pytest.raises(InputError, match=r"line 1: .*drop their genotypes"):
        list(read_alleles(tmp_path / "v"))


def test_a_bed_file_with_an_arrow_in_a_name_is_no_genome(tmp_path):
    (tmp_path / "r.bed").write_text("chrXIV\t412400\t412800\trs1_G>A\n")
    assert not looks_like_genome(tmp_path / "r.bed")
