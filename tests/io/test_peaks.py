import gzip

import pytest

from thicweed_core.errors import InputError
from thicweed_core.io.peaks import read_peaks

NARROW = "chr1\t1000\t1200\tp1\t500\t.\t7.5\t-1\t2\t30\nchr2\t50\t150\t.\t9\t+\t8\t-1\t2\t0\n"


def read(tmp_path, content):
    path = tmp_path / "peaks.bed"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_peaks(path)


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
    ],
)
def test_narrowpeak_however_it_was_saved(tmp_path, content):
    peaks = [peak[1:] for peak in read(tmp_path, content)]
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
        (">a\nACGT\n" * 9, "line 1: is not a peak"),
        ("chr1\t1O0\t200\n" + NARROW, "line 1: the start '1O0'"),
        ("chr1\t100\t200\nchr1\t1.5\t200\n", "line 2: the start '1.5'"),
        ("chr1\t300\t200\n", "line 1: runs from 300 to 200"),
        (NARROW + "chr1\t5\t90\tp", "line 3: has 4 columns"),
        (NARROW.replace("\t30", "\t1030"), "line 1: the summit '1030'"),
        ("chr\tstart\tend\tlength\tabs_summit\nchr1\t1\t9\t9\t4\n", "'abs_summit' in column 5"),
    ],
)
def test_a_bad_file_is_refused_with_its_line(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_macs_summits_agree_with_its_narrowpeak(shared_data):
    narrow, summits = (
        [(peak.chrom, peak.summit) for peak in read_peaks(shared_data / "formats" / name)]
        for name in ("macs3_peaks.narrowPeak", "macs3_summits.bed")
    )
    assert narrow == summits
