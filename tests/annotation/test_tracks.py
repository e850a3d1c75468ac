"""Tracks as people have them."""

import gzip
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pyBigWig
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.annotation.builders import ids_at, make_clustering, write_bigwig
from thicweed_core.annotation.digest import digest_of
from thicweed_core.annotation.effects import read_measures
from thicweed_core.annotation.signal import known_mean, measure_signal, save_signal
from thicweed_core.annotation.signal_table import Signal, read_signal, write_signal
from thicweed_core.annotation.sites import check_assembly
from thicweed_core.annotation.tracks import Track
from thicweed_core.annotation.tss import index_genes, save_tss_distances
from thicweed_core.base.errors import InputError
from thicweed_core.io.tsv import read_tsv

BEDGRAPH = "chr1\t1900\t2000\t2.5\nchr1\t2000\t2110\t4\nchr2\t0\t10\t1\n"
EXPECTED = [0] * 45 + [2.5] * 5 + [4] * 5 + [2] + [0] * 44


def values_at(path, summits=(2000,), kind="auto", chrom="chr1"):
    return measure_signal(make_clustering(ids_at(summits, chrom)), Track("t", kind, path)).values


@pytest.mark.parametrize("layout", ["bedGraph", "variableStep", "fixedStep"])
def test_every_layout_of_a_bigwig_is_read_as_pybigwig_reads_it(tmp_path, layout):
    rng, path, length = np.random.default_rng(0), tmp_path / "t.bw", 300_000
    with pyBigWig.open(str(path), "w") as bigwig:
        bigwig.addHeader([(name, length) for name in ("chr2", "chr10", "chr1")], maxZooms=1)
        for chrom in ("chr2", "chr1"):
            for first in range(2000, length - 5000, 1500):  # enough blocks for an index in levels
                starts, values = first + 7 * np.arange(200), rng.normal(size=200).tolist()
                if layout == "bedGraph":
                    ends = (starts + rng.integers(1, 8, 200)).tolist()
                    bigwig.addEntries([chrom] * 200, starts.tolist(), ends=ends, values=values)
                elif layout == "variableStep":
                    bigwig.addEntries(chrom, starts.tolist(), values=values, span=5)
                else:
                    bigwig.addEntries(chrom, first, values=values, span=5, step=7)
    summits = rng.integers(1000, length - 1000, 60).tolist()
    with pyBigWig.open(str(path)) as bigwig:
        bases = np.array([bigwig.values("chr1", s - 1000, s + 1000) for s in summits])
    expected = known_mean(bases.reshape(60, 100, 20), axis=2)
    assert_allclose(values_at(path, summits, "other"), expected, atol=1e-6)


def test_a_damaged_bigwig_gives_values_or_a_message(tmp_path):
    rng = np.random.default_rng(0)
    whole = write_bigwig(path := tmp_path / "t.bw", {"chr1": np.arange(4000.0) // 50}).read_bytes()
    index, refused = int.from_bytes(whole[24:32], "little"), 0
    for place in rng.integers(index - 3000, index, 30).tolist():
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 255]) + whole[place + 1 :])
        try:
            assert values_at(path)[0, 50] == 40
        except InputError as error:
            refused += "damaged" in str(error)
    assert refused > 20


@pytest.mark.parametrize(
    "data",
    [
        BEDGRAPH.encode(),
        gzip.compress(BEDGRAPH.replace("\t", " ").encode()),
        f'browser hide all\ntrack type=bedGraph name="a b"\n#x\n{BEDGRAPH}\n\n'.encode(),
        f"My signal\nchrom\tstart\tend\tscore\n{BEDGRAPH}".replace("\n", "\r\n").encode("utf-16"),
        BEDGRAPH.replace("\t", ";").replace(".", ",").encode(),
        BEDGRAPH.replace("\t", ",").replace("chr1", '"chr1"').replace("2000", "2e+03").encode(),
        BEDGRAPH.replace("1900", "1,900").replace("2110", "2 110").encode(),
        "".join(reversed(BEDGRAPH.splitlines(keepends=True))).replace("chr", "").encode(),
    ],
    ids=range(8),
)
def test_a_bedgraph_is_read_however_it_was_saved(tmp_path, data):
    (path := tmp_path / "signal").write_bytes(data)
    check_assembly(path, {"chr1": 5000})
    assert_array_equal(values_at(path)[0], EXPECTED)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BEDGRAPH + "chr1\t50\t40\t1\n", "line 4.*not a bedGraph row"),
        (BEDGRAPH + "chr1\t50\t60\t1,500\n", "line 4.*not a bedGraph row"),
        ("chr1\t50\t60\tpeak\t0\t+\n" + BEDGRAPH, "line 1.*not a bedGraph row"),
        (BEDGRAPH + "chr1\t2100\t2200\t1\n", "two values for chr1:2100"),
        ("fixedStep chrom=chr1 start=1 step=1\n3\n", "wigToBigWig"),
        ("chr1\t9000\t9010\t1\n", "same assembly"),
        ("", "holds no signal"),
        ("chr1\t50\t60\n", "holds no signal"),
    ],
)
def test_a_faulty_bedgraph_is_refused_with_the_cause(tmp_path, text, cause):
    (path := tmp_path / "t.bedGraph").write_text(text)
    with pytest.raises(InputError, match=cause):
        check_assembly(path, {"chr1": 5000})


def test_no_change_to_a_bedgraph_gives_a_traceback(tmp_path):
    rng, read = np.random.default_rng(0), 0
    pieces = [*'\t\n ,;"#-.e0\0é', "nan", "inf", "1e999", "9" * 30]
    for trial in range(300):
        letters = list(BEDGRAPH)
        for place in rng.integers(0, len(letters), 2):
            letters[place] = pieces[rng.integers(len(pieces))]
        (path := tmp_path / str(trial)).write_text("".join(letters), encoding="utf-8")
        with suppress(InputError):
            read += values_at(path).shape == (1, 100)
    assert 0 < read < 300


@pytest.mark.parametrize(("lowest", "gap"), [(0.25, 0), (0, np.nan), (-0.25, np.nan)])
def test_with_no_kind_gaps_are_zero_only_if_every_value_is_positive(tmp_path, lowest, gap):
    genome = np.full(4000, np.nan)
    genome[[10, 2000]] = lowest, 40
    path = write_bigwig(tmp_path / "t.bw", {"chr1": genome})
    assert_array_equal(values_at(path)[0, 49:51], [gap, 2 if gap == 0 else 40])
    assert_array_equal(values_at(path, kind="coverage")[0, 49:51], [0, 2])


def test_a_chromosome_that_is_listed_with_no_value_is_missing(tmp_path, caplog):
    path = write_bigwig(tmp_path / "t.bw", {"chr1": np.full(4000, np.nan), "chr2": np.ones(4000)})
    assert np.isnan(values_at(path, kind="nucleosome")).all()
    assert "no value on chr1" in caplog.text


def test_refseq_names_are_matched_both_ways(tmp_path):
    for ours, theirs in [("chr20", "NC_000020.10"), ("NC_000020.10", "chr20")]:
        path = write_bigwig(tmp_path / f"{ours}.bw", {theirs: np.ones(4000)})
        check_assembly(path, {ours: 4000})
        assert (values_at(path, chrom=ours) == 1).all()


@pytest.mark.parametrize("sign", [1, -1])
def test_two_strands_become_sense_and_antisense(tmp_path, sign):
    plus, minus = np.zeros((2, 8000))
    plus[2000:3000], minus[5000:6000] = 10, 10 * sign
    paths = [write_bigwig(tmp_path / n, {"chr1": v}) for n, v in [("p", plus), ("m", minus)]]
    clustering = make_clustering(ids_at([2000, 6000]), reverse=[False, True])
    save_signal(clustering, Track("RNA", "coverage", *paths), table := tmp_path / "t.tsv.gz")
    signal = read_signal(table)
    assert_array_equal(signal.values, [[0] * 50 + [10] * 50] * 2)
    assert_array_equal(signal.antisense, np.zeros((2, 100)))
    assert list(read_tsv(table))[101:103] == ["980", "antisense_-1000"]
    (peaks := tmp_path / "peaks.tsv").write_text("file\tstatus\tstrength\n" + "a\tkept\tNA\n" * 2)
    digest = digest_of(signal, clustering)
    measures = read_measures(signals=[("RNA", digest)], tss=None, peaks=peaks)
    assert {m.name: m.values[0] for m in measures} == {"RNA, sense": 5, "RNA, antisense": 0}


def test_an_outlier_is_named_and_kept_in_the_table(tmp_path, caplog):
    genome, summits = np.full(16_000, 10.0), 1500 + 2500 * np.arange(6)
    track = Track("t", "dnase", write_bigwig(tmp_path / "even.bw", {"chr1": genome}))
    clustering = make_clustering(ids_at(summits))
    save_signal(clustering, track, tmp_path / "t.tsv.gz")
    assert not caplog.messages
    genome[3900:4100] = 50_000
    track = replace(track, path=write_bigwig(tmp_path / "t.bw", {"chr1": genome}))
    assert save_signal(clustering, track, tmp_path / "t.tsv.gz").values.max() == 50_000
    assert "signal at chr1:3925-4075 is over" in caplog.text


def test_the_table_holds_four_digits_of_numbers_of_any_size(tmp_path):
    rng = np.random.default_rng(0)
    values = (rng.normal(size=(50, 20)) * 10.0 ** rng.integers(-36, 37, (50, 20))).astype("f4")
    values[0, :8] = 0, -0.0, np.nan, 1000, 999.99, 0.1, 3.4e38, 1e-45
    signal, path = Signal(np.arange(21), values), tmp_path / "t.tsv.gz"
    saved = write_signal(path, signal, ["a"] * 50, np.ones(50, np.int64))
    assert_allclose(saved.values, values, rtol=5.1e-4)
    assert_array_equal(saved.values, read_signal(path).values)
    cells = [column[0] for column in read_tsv(path).values()]
    assert cells[2:8] == ["0", "0", "NA", "1000", "1000", "0.1"]


def test_indexed_genes_give_the_same_distances(tmp_path):
    (genes := tmp_path / "g.bed").write_text("chr2\t5\t9\tB\t0\t-\nchr1\t1000\t1900\tAé\t0\t+\n")
    clustering = make_clustering(ids_at([2000]) + ids_at([100], "chr2"))
    index_genes(genes, index := tmp_path / "index.npy")
    genes.unlink()
    save_tss_distances(clustering, genes, tmp_path / "tss.tsv", index=index)
    table = read_tsv(tmp_path / "tss.tsv")
    assert (table["distance"], table["gene"]) == (["1000", "-92"], ["Aé", "B"])


@pytest.mark.parametrize("title", ["", "track type=bedGraph\n"])
def test_a_bedgraph_may_have_further_columns_but_bed_is_none(tmp_path, title):
    (path := tmp_path / "t").write_text(title + BEDGRAPH.replace("\n", "\t8\t2\n"))
    assert_array_equal(values_at(path)[0], EXPECTED)
    path.write_text(title + BEDGRAPH.replace("\n", "\t8\t+\n"))
    with pytest.raises(InputError, match="is not a bedGraph row"):
        values_at(path)


def test_a_stored_nan_is_missing_where_a_gap_is_zero(tmp_path):
    with pyBigWig.open(str(path := tmp_path / "t.bw"), "w") as bigwig:
        bigwig.addHeader([("chr1", 4000)], maxZooms=1)
        bigwig.addEntries(["chr1"] * 2, [2000, 2030], ends=[2030, 2040], values=[np.nan, 3.0])
    assert_array_equal(values_at(path, kind="coverage")[0, 49:52], [0, np.nan, 3])
    assert_array_equal(values_at(path)[0, 50:52], [np.nan, 3])
