"""Summits, strengths and strands, wherever a caller or a database puts them."""

import logging

import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.io.peaks.reader import read_peak_file, read_regions
from thicweed_core.io.peaks.table import Named

# Start, end, summit and strength. The templates below write a row for each.
PEAKS = [(51000, 51400, 51090, 7.5), (82000, 82600, 82410, 9.25), (93000, 93300, 93020, 3.5)]
GRANGES = "seqnames start end width strand"
IDR = "chr1 {a} {b} . 1000 ."
WITH_SUMMIT = {
    "SEACR": "chr1 {a} {b} {x} 32.5 chr1:{left}-{right}",
    "HMMRATAC": "chr1 {a} {b} p . . {left} {right} 255,0,0 3 1,20,1 0,80,399 {x} -1 -1",
    "ReMap": "chr1 {a} {b} TF {x} . {s} {s1} 20,120,200",
    "ReMap, no colour": "chr1 {a} {b} TF {x} . {s} {s1}",
    "ReMap, no width": "chr1 {a} {b} TF {x} . {s} {s} 0,0,0",
    "ReMap, ten columns": "chr1 {a} {b} TF {x} . {s} {s1} 0,0,0 K562",
    "ReMap at UCSC": "#chrom chromStart chromEnd name score strand thickStart thickEnd reserved TF"
    "|chr1 {a} {b} TF {x} . {s} {s1} 0,0,0 TF",
    "CAGE": "chr1 {a} {b} p {x} + {s} {s1} 255,0,0",
    "SWEMBL": "Region Start~pos. End~pos. Count Length Score Summit|chr1 {a1} {b} 5 {w} {x} {s1}.5",
    "ChIPseeker": f"{GRANGES} V4 V5 V6 V7 V8 V9 V10 geneStart"
    "|chr1 {a1} {b} {w} * p {n} . {x} 4 3 {o} 12",
    "ChIPseeker, first row as header": f"{GRANGES} p_1 X120 . X4.5 X15.5 X12.7 X90 annotation"
    "|chr1 {a1} {b} {w} * p {n} . {x} 4 3 {o} Intron",
    "ChIPseeker, some columns": "seqnames start end V10 V7|chr1 {a1} {b} {o} {x}",
    "IDR": IDR + " {x} -1 -1 {o} 5.00 5.00 {a} {b} 3 {o} {a} {b} 4 {o}",
    "IDR by p-value": IDR + " -1 {x} -1 {o} 5.00 5.00 {a} {b} 3 {o} {a} {b} 4 {o}",
    "IDR by q-value": IDR + " -1 -1 {x} {o} 5.00 5.00 {a} {b} 3 {o} {a} {b} 4 {o}",
    "bdgpeakcall": "chr1 {a} {b} p {x} . 0.00000 0.00000 0.00000 {o}",
    "a position after BED": "chr1 {a} {b} p {x} {s}",
    "a position in column 10": "chr1 {a} {b} p 0 . {x} -1 -1 {s}",
    "an unknown heading": "chr start end apex height|chr1 {a} {b} {s} {x}",
    "joined with its summits": "chr1 {a} {b} p {x} . chr1 {s} {s1}",
    "GFF": "chr1 caller peak {a1} {b} {x} . . ID=p;summit={s1}",
    "a region and a summit": "peak summit score|chr1:{a}-{b} {s} {x}",
    "GEM": "Position IP Control Strand|chr1:{s} {x} 2 *",
}
WITHOUT_SUMMIT = {
    "IDR, broad": IDR + " {x} -1 -1 5.00 5.00 {left} {right} 3 {a} {b} 4",
    "IDR, broad, by p-value": IDR + " -1 {x} -1 0.00 1.00 {a} {b} 3 {left} {right} 4",
    "IDR, BED": "chr1 {a} {b} . {x} . 5.00 5.00 {left} {right} 3 {a} {b} 4",
    "MACS, gapped": "chr1 {a} {b} p {n} . 0 0 0 2 1,1 0,399 {x} 3 2",
    "zeros for summits": "chr1 {a} {b} p 0 . {x} 0 0 0",
    "a gene": "chr1 {a} {b} g {x} + {left} {right} 0 1 400, 0,",
    "broadPeak with a gene": "chr1 {a} {b} p 0 . {x} -1 -1 GATA1",
    "SICER": "chr1 {a} {b} {x} {n} 1e-9 3.5 1e-8",
    "bedGraph": "chr1 {a} {b} {x}",
    "GTF": 'chr1 caller region {a1} {b} {x} + . peak_id~"p";',
    "named by its region": "chr1 {a} {b} chr1:{a}-{b} {x}",
    "Signac": "p_val avg_log2FC|chr1-{a}-{b} 0.01 {x}",
    "row names with a heading": "peak score|chr1_{a}_{b} {x}",
    "numbered rows": "peak score|{n} chr1.{a}.{b} {x}",
    "a region in the last column": "A B score loc|40 12 {x} chr1:{a}-{b}",
    "a gene's start": "chr start end score note TSS|chr1 {a} {b} {x} n {s}",
    "HOMER, named by region": "chr1:{a}-{b} chr1 {a1} {b} + {x}",
}


def written(folder, template, delimiter="\t", title=""):
    *lines, row = template.split("|")
    for n, (a, b, s, x) in enumerate(PEAKS, 1):
        near = {"a1": a + 1, "s1": s + 1, "left": s - 10, "right": s + 10}
        lines.append(row.format(n=n, a=a, b=b, s=s, x=x, o=s - a, w=b - a, **near))
    rows = ([cell.replace("~", " ") for cell in line.split()] for line in lines)
    quoted = ([f'"{c}"' if delimiter in c else c for c in cells] for cells in rows)
    (folder / "peaks").write_text(title + "".join(delimiter.join(row) + "\n" for row in quoted))
    return folder / "peaks"


@pytest.mark.parametrize(("delimiter", "title"), [("\t", ""), (",", "Peaks of 2024-10-15\n\n")])
@pytest.mark.parametrize("name", WITH_SUMMIT | WITHOUT_SUMMIT)
def test_the_summit_and_the_strength_are_found(tmp_path, name, delimiter, title):
    path = written(tmp_path, (WITH_SUMMIT | WITHOUT_SUMMIT)[name], delimiter, title)
    expected = [("chr1", s if name in WITH_SUMMIT else (a + b) // 2, x) for a, b, s, x in PEAKS]
    assert [(p.chrom, p.summit, p.strength) for p in read_peak_file(path, "0-based")] == expected


@pytest.mark.parametrize(
    "template",
    [
        *("chr1:{a}-{b}", "chr1:{a:,}-{b:,}", "chr1-{a}-{b}", "chr1_{a}_{b}", "chr1:{a}..{b}"),
        *("chr1:{a}:{b}", "chr1:{a}_{b}", "x|chr1:{a}-{b}", "loc A B|chr1:{a}-{b} 12 40"),
        *("chr1:{a}-{b} 12 40 7", "chr1-{a}-{b} 12 40", "A B|chr1:{a}-{b} 12 40"),
    ],
)
def test_a_region_in_one_cell(tmp_path, template):
    path = written(tmp_path, template)
    assert [region[:3] for region in read_regions(path)] == [("chr1", *p[:2]) for p in PEAKS]


def test_a_scaffold_is_not_taken_for_a_region(tmp_path):
    assert (
        read_peak_file(written(tmp_path, "scaffold_1_20 {a} {b} p 1 ."))[0].chrom == "scaffold_1_20"
    )
    assert read_peak_file(written(tmp_path, "scaffold_1_20 {a} {b}"))[0].chrom == "scaffold_1_20"


@pytest.mark.parametrize(
    "template",
    [
        *("chr1 {a} {b} p 1 -", "chr1 {a} {b} - 5", "p chr1 {a} {b} - 5", "chr1:{a}-{b}:-"),
        *("chr1 c peak {a} {b} . - . ID=p", f"{GRANGES}|chr1 {{a1}} {{b}} {{w}} -"),
    ],
)
def test_the_strand_is_read(tmp_path, template):
    assert [peak.reverse for peak in read_peak_file(written(tmp_path, template))] == [True] * 3


def test_the_log_names_the_columns_or_how_to_name_them(tmp_path, caplog):
    caplog.set_level(logging.INFO)
    read_peak_file(written(tmp_path, WITH_SUMMIT["ChIPseeker"]))
    assert "summit is column 12 (V10), as an offset" in caplog.text
    assert "strength is column 9 (V7)" in caplog.text
    read_peak_file(written(tmp_path, "chr start end one note two|chr1 {a} {b} {s} n {left}"))
    assert "name that as summit_column" in caplog.text
    assert "name that as strength_column" in caplog.text


@pytest.mark.parametrize(
    ("template", "named"),
    [
        ("chr start end D1 D2 E|chr1 {a} {b} {n} {o} {x}", Named(summit="d2", strength="E")),
        ("chr1 {a} {b} {left} n {s} {x}", Named(summit="6", strength="7")),
        ("{n} 1 {x} {s} {a} {b}", Named("2,5,6", "4", "3")),
        ("seq from to top mass|1 {a} {b} {s} {x}", Named("seq, from, to", "top", "mass")),
    ],
)
def test_the_user_can_name_the_columns(tmp_path, template, named):
    peaks = read_peak_file(written(tmp_path, template), named=named)
    assert [(peak.summit, peak.strength) for peak in peaks] == [peak[2:] for peak in PEAKS]


def test_a_summit_can_be_set_aside_and_a_wrong_name_is_refused(tmp_path):
    path = written(tmp_path, WITH_SUMMIT["SWEMBL"])
    assert read_peak_file(path, named=Named(summit="none"))[0].summit == 51200
    with pytest.raises(InputError, match=r"no column 'top'\. Give a number from 1 to 7, or one"):
        read_peak_file(path, named=Named(summit="top"))


def test_a_strength_that_varies_only_late_in_the_file(tmp_path):
    rows = (f"c\t{n}\t{n + 9}\tp\t{n}\t.\t{5 + n // 300}\t-1\t-1\t4\n" for n in range(301))
    (tmp_path / "peaks").write_text("".join(rows))
    assert read_peak_file(tmp_path / "peaks")[-1].strength == 6


@pytest.mark.parametrize("name", ["GFF", "a region and a summit"])
def test_a_faulty_first_row_is_no_title(tmp_path, name):
    path = written(tmp_path, WITH_SUMMIT[name])
    path.write_text(path.read_text().replace("chr1:51000", "oops").replace("51001", "oops"))
    with pytest.raises(InputError, match="Mend or remove the row"):
        read_peak_file(path)


def test_one_odd_cell_loses_only_its_own_summit(tmp_path):
    path = written(tmp_path, WITH_SUMMIT["SEACR"])
    path.write_text(path.read_text().replace("chr1:51080-51100", "NA"))
    assert [peak.summit for peak in read_peak_file(path)] == [51200, 82410, 93020]


def test_every_fault_of_a_file_is_kept_up_to_a_limit(tmp_path):
    (tmp_path / "peaks").write_text("c\t1\t9\n" + "c\t9\t1\nc\t1\t9\n" * 50)
    with pytest.raises(InputError, match="line 2: runs from") as caught:
        read_peak_file(tmp_path / "peaks")
    assert "line 4: runs from" in caught.value.later[0]
    assert caught.value.later[-1].endswith("The rest of this file was not read.")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("top", [[], ["#chrom start end"], ["My peaks", "", "chrom start end"]])
def test_one_row_too_many_is_refused_before_any_is_parsed(tmp_path, monkeypatch, top, ending):
    monkeypatch.setattr("thicweed_core.io.peaks.table.MAX_SEQUENCES", 3)
    lines, path = [*top, "c 1 9", "", "# note", "c 2 9", "c 3 9"], tmp_path / "reads"
    path.write_text(ending.join([*lines, "", ""]), newline="")
    assert len(read_peak_file(path)) == 3
    monkeypatch.setattr("thicweed_core.io.peaks.table.data_rows", None)
    path.write_text(ending.join([*lines, "c 4 9"]), newline="")
    with pytest.raises(InputError, match="limit of 3 rows"):
        read_peak_file(path)
