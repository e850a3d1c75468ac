import gzip
import os

import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.io.peaks.reader import read_peak_file

NARROW = "chr1\t1000\t1200\tp1\t500\t.\t7.5\t-1\t2\t30\nchr2\t50\t150\t.\t9\t+\t8\t-1\t2\t0\n"


def read(tmp_path, content):
    path = tmp_path / "peaks.bed"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_peak_file(path)


@pytest.mark.parametrize(
    "content",
    [
        NARROW,
        gzip.compress(NARROW.encode(), mtime=0),
        NARROW.encode("utf-16"),
        NARROW.replace("\n", "\r"),
        NARROW.replace("\t", " "),
        NARROW.replace("\t", ","),
        NARROW.replace("\t", ";").replace("7.5", "7,5"),
        NARROW.replace("1000", "1e+03"),
        NARROW.replace("\n", "\t1.5\t3\n"),
        "browser position chr1:1-9\ntrack name=x\n# note\n\n" + NARROW,
        "Peaks of 2024\nchrom\tstart\tend\n" + NARROW,
        "chr\tstart\tend\tname\tscore\tstrand\tV7\tV8\tV9\tV10\n" + NARROW,
        NARROW + "Total\t1050\t1350\n",
        f"```\n{NARROW}```\n",
    ],
)
def test_narrowpeak_however_it_was_saved(tmp_path, content):
    peaks = [peak[1:5] for peak in read(tmp_path, content)]
    assert peaks == [("chr1", 1030, "p1", 7.5), ("chr2", 50, "", 8)]


@pytest.mark.parametrize(
    ("row", "strength"),
    [
        ("1 100 201 a 5", 5),
        ("1 100 201 a 5 . 7 -1 -1", 7),
        ("1 100 201 a 5 . 7 -1 -1 -1", 7),
        ("1 100 201 a 5 + 100 201 0 2 10,10, 0,91,", 5),
    ],
)
def test_the_midpoint_stands_for_a_missing_summit(tmp_path, caplog, row, strength):
    (peak,) = read(tmp_path, row.replace(" ", "\t"))
    assert (peak.summit, peak.strength) == (150, strength)
    assert "1 rows give no summit" in caplog.text


def test_a_summit_file_needs_no_warning(tmp_path, caplog):
    assert read(tmp_path, "chr1\t7\t8\n")[0].summit == 7
    assert not caplog.text


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no peaks"),
        ("chrom\tstart\tend\n", "holds no peaks"),
        (">a\nACGT\n" * 9, "line 1: is FASTA"),
        ("some words\n" * 9, "line 1: is not a peak"),
        ("chr1\t9.990\t10.480\nchr1\t1\t2\n", "line 1: the start '9.990'"),
        ("chr1\t1O0\t200\n" + NARROW, "line 1: the start '1O0'"),
        ("chr1\t100\t200\nchr1\t1.5\t200\n", "line 2: the start '1.5'"),
        ("chr1\t300\t200\n", "line 1: runs from 300 to 200"),
        (NARROW + "chr1\t5\t90\tp", "line 3: has 4 columns"),
        (NARROW.replace("\t30", "\t1030"), "line 1: the summit '1030'"),
        ("chr,start,end,summit\nchr1,5,90,40\n", "summit_position or summit_offset"),
        ("chr,start,end,summit\nchr1,500,590,540\nchr1,700,790,40\n", "line 3: the summit '40'"),
        ("chr,start,end,Start\nchr1,5,90,40\n", "line 1: has the column 'start' twice"),
        ("chr,pos\nchr1,5\n", "Set coordinates to 0-based or 1-based"),
        ("a\tchr1\t0\t9\t+\n", "line 1: runs from 0 to 9. The start must be from 1"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_a_summit_left_out_of_the_first_row_does_not_hide_the_others(tmp_path):
    assert [peak.summit for peak in read(tmp_path, NARROW.replace("\t30", "\t"))] == [1100, 50]


def test_exact_exponents_are_read(tmp_path):
    text = "chr1\t1.86e+08\t186000001\nchr1\t1e+05\t3e+05\nchr1\t1.234E+03\t1236\n"
    assert [peak.summit for peak in read(tmp_path, text)] == [186_000_000, 200_000, 1235]


@pytest.mark.parametrize("span", ["1.86E+08|1.87E+08", "1.23457e+08|123457400", "1e+08|1e+08"])
def test_rounded_coordinates_are_refused(tmp_path, span):
    with pytest.raises(InputError, match=r"line 2: .* is rounded"):
        read(tmp_path, f"chr1|100|200\nchr1|{span}\n".replace("|", "\t"))


def test_an_unreadable_strength_is_named_and_a_missing_one_is_not(tmp_path, caplog):
    peaks = read(tmp_path, "".join(f"c\t1\t2\tp\t{x}\n" for x in (".", "4", "#DIV/0!", "high")))
    assert [str(peak.strength) for peak in peaks] == ["nan", "4.0", "nan", "nan"]
    assert "line 3: the strength '#DIV/0!' is no number. 2 such rows" in caplog.text


def test_a_legacy_code_page_is_read_with_a_warning(tmp_path, caplog):
    assert read(tmp_path, "c\t1\t2\nc\t1\t2\tpé\n".encode("cp1252"))[1].name == "pé"
    assert "is read as Windows-1252" in caplog.text


def test_joined_files_lose_only_their_second_header(tmp_path, caplog):
    assert [peak.line for peak in read(tmp_path, "chrom,start,end\nc,1,2\n" * 2)] == [2, 4]
    assert "line 3: skipped as a repeated header" in caplog.text


def test_too_many_rows_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("thicweed_core.io.peaks.table.MAX_SEQUENCES", 1)
    with pytest.raises(InputError, match="Give peaks, not reads"):
        read(tmp_path, NARROW)


def test_a_pipe_is_read_once():
    out, into = os.pipe()
    os.write(into, NARROW.encode())
    os.close(into)
    assert [peak.summit for peak in read_peak_file(f"/dev/fd/{out}")] == [1030, 50]
    os.close(out)
