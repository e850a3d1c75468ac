"""One peak in every format, and files as peak callers really write them."""

import gzip
import struct

import pandas as pd
import pytest
from openpyxl import Workbook

from thicweed_core.base.errors import InputError
from thicweed_core.io.peaks.reader import read_peak_file, read_regions

# The peak covers [1000, 1200) and has a strength of 7. Its summit, where given, is base 1030.
WITH_SUMMIT = {
    "narrowPeak": "chr1 1000 1200 p 500 . 7 -1 2 30",
    "IDR": "chr1 1000 1200 p 500 . 7 -1 2 30 3.1 3.2 990 1180 6 40 1000 1200 8 30",
    "UCSC table": "#bin chrom chromStart chromEnd name score strand signalValue pValue qValue peak"
    "|585 chr1 1000 1200 p 500 . 7 -1 2 30",
    "MACS summits": "chr1 1030 1031 p 7",
    "MACS xls": "#~MACS||chr start end length abs_summit pileup -log10(pvalue) fold_enrichment"
    "|chr1 1001 1200 200 1031 27 14 7",
    "MACS xls, no header": "chr1 1001 1200 200 1031 27 14 7 9 p",
    "MACS 1.4 xls": "chr start end length summit tags -10*log10(pvalue) fold_enrichment"
    "|chr1 1001 1200 200 31 27 140 7",
    "GRanges": "seqnames start end width strand score signalValue peak|chr1 1001 1200 200 * 5 7 30",
    "R's row names": "seqnames start end summit score|1 chr1 1001 1200 1031 7",
    "positions": "Signal END Summit Chromosome Start|7 1200 1030 chr1 1000",
    "offsets": "chr start end summit score|chr1 1000 1200 30 7",
}
WITHOUT_SUMMIT = {
    "narrowPeak": "chr1 1000 1200 p 500 . 7 -1 2 -1",
    "broadPeak": "chr1 1000 1200 p 500 . 7 -1 2",
    "BED6": "chr1 1000 1200 p 7 -",
    "HOMER": "#~HOMER|#PeakID chr start end strand Normalized~Tag~Count|p chr1 1001 1200 + 7",
    "HOMER, no header": "p chr1 1001 1200 0 7",
    "HOMER, annotated": "PeakID~(cmd=x) Chr Start End Strand Peak~Score|p chr1 1001 1200 + 7",
    "numbered peaks": "peak chrom start end score|1 chr1 1000 1200 7",
}


def written(folder, text, form="\t"):
    rows = [[cell.replace("~", " ") for cell in line.split()] for line in text.split("|")]
    if form == "xlsx":
        book = Workbook()
        for row in rows:
            book.active.append([float(cell) if cell.isdigit() else cell for cell in row])
        book.save(folder / "peaks")
    else:
        (folder / "peaks").write_text("".join(form.join(row) + "\n" for row in rows))
    return folder / "peaks"


def write_bigbed(path, entries):
    """The least that the format allows: one chromosome, one plain block, no zoom levels."""
    magic = 0x8789F2EB
    names = struct.pack("<4I2Q2BH4s2I", 0x78CA8C91, 1, 4, 8, 1, 0, 1, 0, 1, b"chr1", 0, 9000)
    block = b"".join(
        struct.pack("<3I", 0, *span) + rest.encode() + b"\0" for *span, rest in entries
    )
    data_at = 64 + len(names)
    index_at = data_at + 8 + len(block)
    head = struct.pack("<I2H3Q2H2QIQ", magic, 4, 0, 64, data_at, index_at, 10, 6, 0, 0, 0, 0)
    index = struct.pack("<2IQ4IQ2I", 0x2468ACE0, 1, 1, 0, 0, 0, 9000, index_at, 1, 0)
    leaf = struct.pack("<2BH4I2Q", 1, 0, 1, 0, 0, 0, 9000, data_at + 8, len(block))
    count = struct.pack("<Q", len(entries))
    path.write_bytes(head + names + count + block + index + leaf + struct.pack("<I", magic))
    return path


@pytest.mark.parametrize("form", ["\t", ",", "xlsx"])
@pytest.mark.parametrize(
    ("text", "summit"),
    [pytest.param(text, 1030, id=name) for name, text in WITH_SUMMIT.items()]
    + [pytest.param(text, 1100, id=f"{name}, middle") for name, text in WITHOUT_SUMMIT.items()],
)
def test_every_format_gives_the_same_peak(tmp_path, text, summit, form):
    (peak,) = read_peak_file(written(tmp_path, text, form))
    assert (peak.chrom, peak.summit, peak.strength) == ("chr1", summit, 7)


@pytest.mark.parametrize(
    ("text", "from_0", "from_1"),
    [
        ("chr start end summit|chr1 1000 1200 1030", 1030, 1029),
        ("chr position|chr1 1030", 1030, 1029),
        ("chr1 1000 1200", 1100, 1099),
        (WITH_SUMMIT["narrowPeak"], 1030, 1030),
        (WITH_SUMMIT["MACS xls"], 1030, 1030),
    ],
)
def test_the_option_counts_only_where_the_file_does_not_say(tmp_path, text, from_0, from_1):
    path = written(tmp_path, text)
    assert [read_peak_file(path, way)[0].summit for way in ("0-based", "1-based")] == [
        from_0,
        from_1,
    ]


def test_a_guess_of_the_first_base_is_warned_of(tmp_path, caplog):
    path = written(tmp_path, WITH_SUMMIT["positions"])
    read_peak_file(path, "0-based")
    assert "Set coordinates" not in caplog.text
    read_peak_file(path)
    assert "Set coordinates to 1-based" in caplog.text


def test_homer_with_numbers_for_chromosomes(tmp_path):
    assert read_peak_file(written(tmp_path, "1-7 1 1001 1200 + 7"))[0][1:5] == ("1", 1100, "1-7", 7)


def test_bigbed(tmp_path):
    path = write_bigbed(tmp_path / "peaks", [(1000, 1200, "p\t500\t.\t7\t-1\t2\t30")])
    assert read_peak_file(path, "1-based") == [(1, "chr1", 1030, "p", 7, False, 1000, 1200)]
    assert [region[:3] for region in read_regions(path)] == [("chr1", 1000, 1200)]
    assert read_peak_file(write_bigbed(path, [(1000, 1200, "")]), "1-based")[0].summit == 1100


@pytest.mark.parametrize(
    ("change", "message"), [(lambda data: data[:-30], "cut short"), (gzip.compress, "Unpack it")]
)
def test_a_spoilt_bigbed_is_refused(tmp_path, change, message):
    path = write_bigbed(tmp_path / "peaks", [(1000, 1200, "p")])
    path.write_bytes(change(path.read_bytes()))
    with pytest.raises(InputError, match=message):
        read_peak_file(path)


@pytest.mark.parametrize(
    ("name", "chrom", "summit", "strength"),
    [
        ("ENCFF001VEH.narrowPeak", 0, "c1 + c9", 6),
        ("ENCFF070KLR_spp.narrowPeak", 0, "c1 + c9", 6),
        ("macs3_peaks.narrowPeak", 0, "c1 + c9", 6),
        ("encode_summit_minus1_Hct116Ctcf.narrowPeak.gz", 0, "(c1 + c2) // 2", 6),
        ("encode_Sp1_Gm12878.broadPeak.gz", 0, "(c1 + c2) // 2", 6),
        ("macs3_peaks.broadPeak", 0, "(c1 + c2) // 2", 6),
        ("macs3_summits.bed", 0, "c1", 4),
        ("refseq_hg19_chr20.bed12", 0, "(c1 + c2) // 2", 4),
        ("cr_line_endings_peaks.txt", 0, "(c1 + c2) // 2", 4),
        ("macs2_peaks.xls", 0, "c4 - 1", 7),
        ("homer_findPeaks.txt", 1, "(c2 + c3) // 2 - 1", 5),  # its centre, counted from 1
    ],
)
def test_real_files_agree_with_their_definitions(shared_data, name, chrom, summit, strength):
    path = shared_data / "formats" / name
    table = pd.read_csv(path, sep="\t", comment="#", header=0 if name.endswith("xls") else None)
    table.columns = [f"c{column}" for column in range(table.shape[1])]
    peaks = pd.DataFrame(read_peak_file(path))
    assert peaks["chrom"].tolist() == table[f"c{chrom}"].tolist()
    assert peaks["summit"].tolist() == table.eval(summit, engine="python").tolist()
    assert peaks["strength"].tolist() == pytest.approx(table[f"c{strength}"].tolist())


def test_a_real_bigbed(shared_data):
    assert [peak[1:4] for peak in read_peak_file(shared_data / "formats/sample.bb")] == [
        ("chr1", (4797973 + 4836816) // 2, "testgene"),
        ("chr10", (4848118 + 4880877) // 2, "diffchrom"),
        ("chr20", (5073253 + 5152630) // 2, "negstrand"),
    ]


def test_macs_summits_agree_with_its_narrowpeak(shared_data):
    narrow, summits = (
        [(peak.chrom, peak.summit) for peak in read_peak_file(shared_data / "formats" / name)]
        for name in ("macs3_peaks.narrowPeak", "macs3_summits.bed")
    )
    assert narrow == summits


@pytest.mark.parametrize(
    ("name", "message"),
    [("gencode_hg19.gtf.gz", "not a peak"), ("dnase_hg19_chr22_16.05-17.15Mb.bw", "as a track")],
)
def test_real_files_that_hold_no_peaks_are_refused(shared_data, name, message):
    with pytest.raises(InputError, match=message):
        read_peak_file(shared_data / "formats" / name)


def test_an_empty_bigbed_is_refused(tmp_path):
    with pytest.raises(InputError, match="bigBed file with entries"):
        read_peak_file(write_bigbed(tmp_path / "peaks", []))
