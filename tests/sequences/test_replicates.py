"""Several peak files, the blacklist and thinning, through the command."""

import random
import shutil
import subprocess
from itertools import permutations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thicweed_core.base.regions import Region
from thicweed_core.cli import main
from thicweed_core.io.tsv import read_tsv
from thicweed_core.sequences.overlaps import blacklisted, merged_centres, outranked, touches
from thicweed_core.sequences.strengths import sequence_strengths

BASES = "".join(random.Random(1).choices("ACGT", k=3000))
POSITIONS = st.lists(st.integers(0, 200), min_size=1, max_size=25)


@pytest.fixture
def cut(tmp_path, monkeypatch):
    """Each file is a list of summits or of (summit, strength); returns windows and the table."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "genome.fa").write_text(f">chr1\n{BASES}\n")

    def run(files, *options):
        for name, peaks in files.items():
            rows = [peak if isinstance(peak, tuple) else (peak, 1) for peak in peaks]
            (tmp_path / name).write_text("".join(f"chr1\t{s}\t{s + 1}\t.\t{x}\n" for s, x in rows))
        fixed = ["--genome=genome.fa", "--out=out.fa", "--cache=cache", "--flank=50"]
        assert main(["flanks", *files, *fixed, *options]) == 0
        words = (tmp_path / "out.fa").read_text().split()
        return dict(zip(words[::2], words[1::2], strict=True)), read_tsv("out.peaks.tsv")

    return run


def test_replicates_give_the_centre_of_each_merged_region(cut):
    windows, table = cut({"a": [1000, 200, 200, 10, 5], "b": [260, 1100, 340, 2000]})
    assert list(windows) == [
        ">chr1:950-1050",
        ">chr1:220-320",
        ">chr1:1050-1150",
        ">chr1:1950-2050",
    ]
    assert windows[">chr1:220-320"] == BASES[220:320]
    assert table["file"] == ["a"] * 5 + ["b"] * 4
    assert table["status"][:5] == ["kept", "kept", "duplicate", "past_end", "past_end"]
    assert table["status"][5:] == ["merged", "kept", "merged", "kept"]
    assert table["id"][1:6] == ["chr1:220-320", "NA", "NA", "NA", "chr1:220-320"]


@pytest.mark.parametrize("options", [[], ["--strongest=3"], ["--thin-overlaps", "--flank=55"]])
def test_the_order_of_replicates_changes_no_byte(cut, tmp_path, options):
    files = {
        "a": [(200, 1), (400, 2), (900, 3), (2500, 3)],
        "b": [(910, 10), (1500, 20), (410, 30), (210, 40)],
        "c": [(2000, 5)],
    }
    written = set()
    for order in permutations(files):
        cut({name: files[name] for name in order}, "--controls", *options)
        written.add(tuple(path.read_bytes() for path in sorted(tmp_path.glob("out.*"))))
    assert len(written) == 1


def test_a_merged_peak_is_as_strong_as_its_best_rank_in_any_replicate(cut):
    shallow = [(200, 1), (600, 2), (1000, 3), (1400, 4), (1800, 5)]
    deep = [(210, 900), (610, 700), (1010, 600), (1410, 800)]
    _, table = cut({"deep": deep, "shallow": shallow})
    assert sequence_strengths(table).tolist() == [87.5, 37.5, 50, 70, 90]
    windows, _ = cut({"deep": deep, "shallow": shallow}, "--strongest=2")
    assert list(windows) == [">chr1:155-255", ">chr1:1750-1850"]


def test_one_file_keeps_its_own_strengths_and_a_repeated_summit_its_best(cut):
    assert sequence_strengths(cut({"a": [(200, 1), (600, 2), (200, 7)]})[1]).tolist() == [7, 2]


def test_one_file_is_not_merged_but_its_overlaps_are_reported(cut, caplog):
    assert list(cut({"a": [200, 202]})[0]) == [">chr1:150-250", ">chr1:152-252"]
    assert "1 kept sequences overlap the one before. Set thin_overlaps" in caplog.text


def test_a_peak_is_its_summit_whatever_its_name_or_interval(cut, tmp_path):
    rows = [(100, "a", 100), (100, "a", 102), (150, "b", 50)]
    text = "".join(f"chr1 {start} 400 {name} 0 . 1 1 1 {offset}\n" for start, name, offset in rows)
    (tmp_path / "narrow").write_text(text)
    assert cut({}, "narrow")[1]["status"] == ["kept", "kept", "duplicate"]


def test_wide_windows_do_not_chain_separate_sites(cut):
    windows, _ = cut({"a": [1000], "b": [1020, 1400]}, "--flank=500")
    assert list(windows) == [">chr1:510-1510", ">chr1:900-1900"]


def test_thinning_keeps_the_strongest(cut):
    _, table = cut(
        {"a": [(200, 5), (280, 9), (360, 7), (380, 1), (900, 2), (902, 2)]}, "--thin-overlaps"
    )
    assert " ".join(table["status"]) == "overlap kept overlap kept kept overlap"


def test_the_blacklist_takes_windows_that_share_a_base_with_it(cut, tmp_path):
    (tmp_path / "black.bed").write_text("1\t500\t600\tHigh Signal Region\n")
    _, table = cut({"a": [450, 451, 649, 650]}, "--blacklist=black.bed")
    assert table["status"] == ["kept", "blacklisted", "blacklisted", "kept"]


@pytest.mark.parametrize(
    ("words", "message"),
    [(["a", "./a"], "given twice"), (["a", "--blacklist=other"], "other: none of its chromosomes")],
)
def test_refusals(cut, tmp_path, capsys, words, message):
    cut({"a": [200]})
    (tmp_path / "other").write_text("scaffold\t1\t9\n")
    assert main(["flanks", *words, "--genome=genome.fa", "--out=o.fa", "--cache=cache"]) == 1
    assert message in capsys.readouterr().err


@pytest.mark.skipif(not shutil.which("bedtools"), reason="needs the bedtools program")
def test_merging_agrees_with_bedtools():
    summits = np.sort(np.random.default_rng(1).integers(50, 50_000, 500))
    bed = "".join(f"c\t{summit - 50}\t{summit + 50}\n" for summit in summits)
    merged = subprocess.check_output(["bedtools", "merge", "-d", "-1"], input=bed, text=True)
    centres = [sum(map(int, line.split()[1:])) // 2 for line in merged.splitlines()]
    assert np.unique(merged_centres(summits, 50)).tolist() == centres


@given(POSITIONS, st.lists(st.tuples(st.integers(0, 200), st.integers(1, 60)), min_size=1))
def test_touching_agrees_with_brute_force(starts, spans):
    regions = [(start, start + width) for start, width in spans]
    found = touches(np.array(starts), np.array(starts) + 8, np.array(regions))
    assert found.tolist() == [any(a < s + 8 and s < b for a, b in regions) for s in starts]


@given(st.dictionaries(st.integers(0, 200), st.integers(0, 4), min_size=1))
def test_thinning_agrees_with_brute_force(strengths):
    kept = []
    for centre in sorted(strengths, key=lambda centre: -strengths[centre]):
        if all(abs(centre - other) >= 10 for other in kept):
            kept.append(centre)
    lost = outranked(np.array(list(strengths)), np.array(list(strengths.values()), float), 5)
    assert lost.tolist() == [centre not in kept for centre in strengths]


def test_only_the_strongest_windows_are_kept(cut, capsys):
    _, table = cut({"a": [(10, 99), (200, 5), (400, 9), (600, "."), (800, 5)]}, "--strongest=2")
    assert " ".join(table["status"]) == "past_end kept kept weaker weaker"
    with pytest.raises(AssertionError):
        cut({"a": [200, 400]}, "--strongest=1")
    assert "no strengths that differ" in capsys.readouterr().err


def test_a_peak_of_the_minus_strand_is_read_on_it(cut, tmp_path):
    (tmp_path / "stranded").write_text("chr1 200 201 a 1 +\nchr1 200 201 b 1 -\n")
    plus = BASES[150:250]
    minus = plus[::-1].translate(str.maketrans("ACGT", "TGCA"))
    assert cut({}, "stranded")[0] == {">chr1:150-250": plus, ">chr1:150-250(-)": minus}
    assert cut({}, "stranded", "--no-keep-strands")[0] == {">chr1:150-250": plus}


@given(POSITIONS, st.lists(st.tuples(st.integers(0, 200), st.integers(1, 60)), min_size=1))
def test_the_blacklist_agrees_with_brute_force(starts, spans):
    regions = [(start, start + width) for start, width in spans]
    found = blacklisted([Region("track1", s, s + 8) for s in starts], {"track1": regions})
    assert found == [any(a < s + 8 and s < b for a, b in regions) for s in starts]
