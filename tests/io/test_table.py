import pytest
from openpyxl import Workbook

from thicweed_core.base.errors import InputError
from thicweed_core.io.numbers import real_numbers, whole_number
from thicweed_core.io.table import read_rows, read_sheet


def sheet(tmp_path, text):
    path = tmp_path / "sheet"
    path.write_text(text)
    return read_sheet(path, ["name", "peaks"], ["cell"], {"cell_type": "cell"})


@pytest.mark.parametrize("delimiter", ["\t", ",", ";", "   ", " , "])
def test_the_delimiter_is_found_under_a_title(tmp_path, delimiter):
    lines = ["Peaks, March", "# note", "", delimiter.join("abc"), delimiter.join(["d", "e", "f "])]
    (tmp_path / "t").write_text("\n".join(lines))
    assert list(read_rows(tmp_path / "t"))[1:] == [(4, ["a", "b", "c"]), (5, ["d", "e", "f"])]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("186", 186),
        ("1.86e+08", 186_000_000),
        ("1,86E+08", 186_000_000),
        ("1,234,567", 1_234_567),
        ("75.0", 75),
        ("-1.00000", -1),
        ("1.5", None),
        ("12.000", None),
        ("1e99", None),
        ("nan", None),
        ("", None),
    ],
)
def test_whole_numbers(cell, value):
    assert whole_number(cell) == value


@pytest.mark.parametrize(
    "cells",
    ["1234.5|12", "1234,5|12", "1,234.5|12", "1.234,5|12", "1 234,500|12,000", "1,2345E+03|12"],
)
def test_a_column_tells_what_its_commas_mean(cells):
    assert real_numbers(cells.split("|")) == [1234.5, 12]
    assert real_numbers(["1,234", "12"]) == [1234, 12]


@pytest.mark.parametrize("text", ["a,b,c\nd,e,x;y\nf,g,x;z\n", "a;b;c\nd;1,5;2,5\nf;1,5;2,5\n"])
def test_marks_inside_cells_are_not_taken_for_the_delimiter(tmp_path, text):
    (tmp_path / "t").write_text(text)
    assert [len(row.cells) for row in read_rows(tmp_path / "t")] == [3, 3, 3]


def test_a_sheet_from_a_spreadsheet(tmp_path, caplog):
    text = 'My study,,,\n NAME ,Peaks,Cell type,notes\n,,,\n"a, b",x.bed,K562,old\nc,y.bed,,\n'
    assert sheet(tmp_path, text) == [
        (4, {"name": "a, b", "peaks": "x.bed", "cell": "K562"}),
        (5, {"name": "c", "peaks": "y.bed", "cell": ""}),
    ]
    assert "'notes' is not used" in caplog.text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name\tpeeks\na\tb\n", "line 1: .*'peeks'. Did you mean 'peaks'"),
        ("name\tcell\na\tb\n", "no column 'peaks'"),
        ("name\tpeaks\tName\na\tb\tc\n", "twice"),
        ("a\tb\n", "no header"),
        ("", "no header"),
        ("name\tpeaks\na\n", "line 2: has nothing under 'peaks'"),
        ("name peaks\nmy set x.bed\n", "line 2: has 3 cells"),
    ],
)
def test_a_bad_sheet_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        sheet(tmp_path, text)


def test_a_workbook_under_any_name(tmp_path, caplog):
    book = Workbook()
    book.active.append(["Notes come first."])
    rows = [["My study"], [], ["Name", "peaks", "cell"], ['"a", b', "x;y.bed"], [7.0, "z", 1.5]]
    for title in ("sets", "old"):
        worksheet = book.create_sheet(title)
        for row in rows:
            worksheet.append(row)
    book.save(tmp_path / "sheet")
    assert read_sheet(tmp_path / "sheet", ["name", "peaks"], ["cell"], {}) == [
        (4, {"name": '"a", b', "peaks": "x;y.bed", "cell": ""}),
        (5, {"name": "7", "peaks": "z", "cell": "1.5"}),
    ]
    assert "only 'sets' is read, of 3 worksheets" in caplog.text


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"PK\x05\x06" + bytes(18), "no readable .xlsx"),
        (b"\xd0\xcf\x11\xe0\0\0", "Save it as .xlsx"),
    ],
)
def test_other_workbooks_are_refused(tmp_path, data, message):
    (tmp_path / "t").write_bytes(data)
    with pytest.raises(InputError, match=message):
        list(read_rows(tmp_path / "t"))


def test_a_quoted_cell_may_span_lines(tmp_path):
    text = 'name,peaks,cell\na,x.bed,"K562\n\n# treated, twice"\nb,y.bed,\n'
    assert [(line, row["cell"]) for line, row in sheet(tmp_path, text)] == [
        (2, "K562  # treated, twice"),
        (5, ""),
    ]


@pytest.mark.parametrize("last", ['g\th"\ti', "g\th\ti"])
def test_stray_quotation_marks_swallow_no_row(tmp_path, last):
    (tmp_path / "t").write_text(f'a\t"b\tc\nd\te\tf\n{last}\n')
    with pytest.raises(InputError, match="line 1: has a quotation mark"):
        list(read_rows(tmp_path / "t"))
