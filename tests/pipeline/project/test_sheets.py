"""Replicates and controls in the sheet of data sets, and strands in that of tracks."""

from pathlib import Path

import pytest

from thicweed_core.base.errors import InputError
from thicweed_core.pipeline.project.comparisons import plan_comparisons
from thicweed_core.pipeline.project.dataset_sheet import read_datasets
from thicweed_core.pipeline.project.problems import Problems
from thicweed_core.pipeline.project.track_sheet import TrackEntry, read_tracks


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "abc":
        Path(f"{name}.bed").write_text("chr1\t100\t200\n")
    for name in ("x.plus.bw", "x.minus.bw"):
        Path(name).touch()
    Path("s.fa").write_text(">one\nACGT\n")


def read(*rows, reader=read_datasets):
    """Cells are separated by `|`."""
    Path("sheet.tsv").write_text("\n".join(rows).replace("|", "\t") + "\n")
    problems = Problems()
    entries = reader("sheet.tsv", problems)
    problems.raise_any()
    return entries


def test_replicates_as_rows_are_replicates_in_one_cell():
    in_rows = read(
        "name|peaks|replicate|factor|cell|control",
        "A|a.bed|1|MAX",
        "B|c.bed|1",
        "A|b.bed|2|max|K562|B",
        "A|ENCFF001AAA|3",
    )
    in_a_cell = read(
        "name|peaks|factor|cell|control", "A|a.bed,b.bed,ENCFF001AAA|MAX|K562|B", "B|c.bed"
    )
    assert in_rows == in_a_cell
    assert in_rows[0].peaks == ("a.bed", "b.bed", "ENCFF001AAA")


def test_names_that_read_the_same_are_the_same():
    rows = ("Mü 1|a.bed|1|T cell", "mu\N{COMBINING DIAERESIS}\xa01|b.bed|2|T\xa0cell")
    assert read("name|peaks|replicate|cell", *rows)[0].peaks == ("a.bed", "b.bed")


def test_a_missing_replicate_fails_only_its_data_set():
    first, second = read("name|peaks|replicate", "A|a.bed|1", "A|gone.bed|2", "B|b.bed|1")
    assert (first.peaks, second.problem) == ((), "")
    assert "line 3: there is no file 'gone.bed'" in first.problem


def test_replicates_with_names_of_their_own_stay_apart(caplog):
    datasets = read("name|peaks|factor|replicate", "A1|a.bed|MAX|1", "A2|b.bed|MAX|2")
    assert [dataset.peaks for dataset in datasets] == [("a.bed",), ("b.bed",)]
    assert "no replicates are merged" in caplog.text


def test_a_control_is_the_id_of_its_data_set():
    datasets = read(
        "name|peaks|control", "Fos/Jun|a.bed|no dex", "No dex|b.bed|Fos/Jun", "|s.fa|NA"
    )
    assert [dataset.control for dataset in datasets] == ["No_dex", "Fos_Jun", ""]


@pytest.mark.parametrize("control", ["input.bam", "IgG", "K562_Input_1", "ENCSR000AAA"])
def test_the_control_of_the_chip_is_left_unused(control, caplog):
    assert read("name|peaks|control", f"A|a.bed|{control}")[0].control == ""
    assert f"line 2: the control {control!r} is taken for the ChIP's input" in caplog.text


@pytest.mark.parametrize("control", ["untraeted", "mock_treatd", "b.bed", "wild type"])
def test_a_sheets_only_control_is_not_dropped_for_naming_no_row(control):
    with pytest.raises(InputError, match=r"line 2: the control .* is not a data set"):
        read("name|peaks|control", f"A|a.bed|{control}", "untreated|b.bed", "mock_treated|c.bed")


@pytest.mark.parametrize("names", [("+", "-"), ("none", "dex"), ("no", "yes")])
def test_signs_and_denials_are_names_of_conditions(names):
    rows = [f"S{i}|a.bed|x|{name}" for i, name in enumerate([*names, *names, "NA"])]
    planned, _ = plan_comparisons(read("name|peaks|comparison|condition", *rows))
    assert list(planned["x"].values()) == [*names, *names, "S4"]


@pytest.mark.parametrize("heading", ["replicates", "control_id", "controls"])
def test_a_heading_like_a_new_one_is_the_users_own(heading):
    assert read(f"name|peaks|{heading}", "A|a.bed|2") == read("name|peaks", "A|a.bed")


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["A|a.bed|1", "A|b.bed|1"], "line 3: 'A' has the replicate '1' twice"),
        (["A|a.bed|1", "A|b.bed"], "line 3: .* share the folder 'A' with line 2"),
        (["A|a.bed", "A|b.bed|2"], "line 3: .* share the folder"),
        (["A B|a.bed|1", "A/B|b.bed|2"], "line 3: .* share the folder"),
        (["A|a.bed|1|K562", "A|b.bed|2|HeLa"], "line 3: has the cell 'HeLa', but .* line 2"),
        (["A|a.bed|1", "A|s.fa|2"], "line 3: a FASTA file cannot be merged"),
        (["A|a.bed|||a", "B|b.bed|||A"], "line 2: 'A' is its own control"),
        (
            ["Treated|a.bed|||Untraeted", "Untreated|b.bed|||Treated"],
            "line 2: .* Did you mean 'Untreated'",
        ),
        (["A|a.bed|||other", "B|b.bed|||A"], "line 2: the control 'other' is not a data set"),
    ],
)
def test_faults(rows, message):
    with pytest.raises(InputError, match=message):
        read("name|peaks|replicate|cell|control", *rows)


@pytest.mark.parametrize(
    "rows",
    [
        ["name|source", "PRO|x.plus.bw, x.minus.bw"],
        ["name|source|strand", "PRO|x.plus.bw|+", "PRO|x.minus.bw|-"],
        ["name|source|Strand", "PRO|x.minus.bw|Reverse", "PRO|x.plus.bw|forward"],
    ],
)
def test_two_strands_are_one_track(rows):
    both = TrackEntry(name="PRO", source="x.plus.bw", minus_source="x.minus.bw", kind="auto")
    assert read(*rows, reader=read_tracks) == [both]


def test_strands_with_names_of_their_own_stay_apart(caplog):
    tracks = read("name|source|strand", "P|x.plus.bw|+", "M|x.minus.bw|-", reader=read_tracks)
    assert [track.sources for track in tracks] == [("x.plus.bw",), ("x.minus.bw",)]
    assert "line 3: no row of this name has the other strand" in caplog.text


@pytest.mark.parametrize("source", ["ENCSR000EMT", "http://127.0.0.1/get?id=1,2;format=bw"])
def test_a_track_may_be_an_experiment_or_an_address_with_commas(source):
    assert read("name|source", f"A|{source}", reader=read_tracks)[0].sources == (source,)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (["A|x.minus.bw,x.plus.bw"], "line 2: has the minus strand's file first"),
        (["A|a.bed,b.bed,c.bed"], "line 2: has 3 files"),
        (["A|x.plus.bw,gone.bw"], "line 2: there is no file 'gone.bw'"),
        (["A|x.plus.bw|+", "A|x.minus.bw|+"], "line 3: 'A' is named like line 2"),
        (["A|x.plus.bw|+", "A|x.minus.bw|-", "A|a.bed|-"], "line 4: 'A' is named like line 2"),
        (["A|x.plus.bw|+|K562", "A|x.minus.bw|-"], "line 3: .* differ in kind or cell"),
    ],
)
def test_faults_of_tracks(rows, message):
    with pytest.raises(InputError, match=message):
        read("name|source|strand|cell", *rows, reader=read_tracks)


def test_other_tools_headings_count_where_ours_are_absent():
    (found,) = read("SampleID|Tissue|Factor|Peaks", "wt|liver|MAX|a.bed")
    assert (found.name, found.cell, found.factor) == ("wt", "liver", "MAX")
    (found,) = read("SampleID|name|Tissue|cell type|Peaks", "s1|wt|liver|HepG2|a.bed")
    assert (found.name, found.cell) == ("wt", "HepG2")


@pytest.mark.parametrize(
    "date", ["4-Oct", "Oct-04", "04. Okt", "10/4/2024", "2024-10-04 00:00:00", "04.10.24"]
)
def test_a_name_that_became_a_date_is_noticed(date, caplog):
    read("name|peaks|factor", "Oct4|a.bed|Oct-4", "SEPT2|b.bed|MARCH1")
    assert not caplog.text
    read("name|peaks", f"{date}|a.bed")
    assert f"line 2: the name '{date}' is a date" in caplog.text
    with pytest.raises(InputError, match=f"line 2: the factor '{date}' is a date"):
        read("name|peaks|factor", f"A|a.bed|{date}")
