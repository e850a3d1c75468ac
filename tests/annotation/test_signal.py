import gzip
import logging
from dataclasses import replace

import numpy as np
import pyBigWig
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from tests.annotation.builders import ids_at, make_clustering, write_bigwig
from thicweed_core.annotation.signal import measure_signal, save_signal
from thicweed_core.annotation.signal_table import read_signal
from thicweed_core.annotation.sites import check_assembly
from thicweed_core.annotation.tracks import KINDS, Track
from thicweed_core.base.errors import InputError
from thicweed_core.io.tsv import read_tsv


@pytest.fixture
def flat(tmp_path):
    return Track("flat", "dnase", write_bigwig(tmp_path / "flat.bw", {"chr1": np.ones(5000)}))


def plain_bins(genome, centre, reverse, kind):
    bins = []
    for first in range(-kind.span, kind.span, kind.bin_width):
        offsets = range(first, first + kind.bin_width)
        places = [centre - offset if reverse else centre + offset for offset in offsets]
        values = [genome[place] for place in places if 0 <= place < len(genome)]
        known = [np.nan_to_num(v) for v in values if kind.gaps_are_zero or not np.isnan(v)]
        bins.append(np.mean(known) if known else np.nan)
    return bins


@pytest.mark.parametrize("kind", KINDS)
def test_saved_bins_agree_with_a_plain_loop(tmp_path, monkeypatch, kind):
    monkeypatch.setattr("thicweed_core.annotation.signal._BATCH", 5)
    monkeypatch.setattr("thicweed_core.annotation.signal_table._BATCH", 7)
    rng = np.random.default_rng(0)
    genome = rng.normal(2, 2, 60_000)
    genome[rng.random(60_000) < 0.3] = genome[30_000:30_500] = np.nan
    summits = np.array([59_925, 30_100, 75, 30_100, 45_000, *rng.integers(75, 20_000, 7)])
    starts, reverse = rng.integers(-25, 125, 12), np.arange(12) % 2 == 1
    track = Track("t", kind, write_bigwig(tmp_path / "t.bw", {"chr1": genome}))
    save_signal(make_clustering(ids_at(summits), 1, starts, reverse), track, tmp_path / "t.tsv.gz")
    centres = summits - 75 + starts + np.where(reverse, 24, 25)
    expected = [plain_bins(genome, *s, KINDS[kind]) for s in zip(centres, reverse, strict=True)]
    signal = read_signal(tmp_path / "t.tsv.gz")
    assert_allclose(signal.values, expected, rtol=1e-3, atol=1e-6)
    assert signal.edges[[0, 50, -1]].tolist() == [-KINDS[kind].span, 0, KINDS[kind].span]


def test_a_mark_downstream_of_the_motif_lands_there_on_every_strand(tmp_path):
    # The last two sequences were cut from the minus strand. All windows start at base 10.
    ids = ["chr1:1000-1150", "chr1:2000-2150", "chr1:3000-3150(-)", "chr1:4000-4150(-)"]
    genome = np.zeros(6000)
    genome[[1035 + 40, 2034 - 40, 3114 - 40, 4115 + 40]] = 1
    track = Track("t", "phastcons", write_bigwig(tmp_path / "t.bw", {"chr1": genome}))
    signal = measure_signal(make_clustering(ids, 1, 10, [False, True, False, True]), track)
    assert signal.edges[signal.values.argmax(axis=1)].tolist() == [40] * 4


def test_a_peak_with_no_motif_is_centred_on_its_summit_and_not_flipped(tmp_path):
    genome = np.zeros(3000)
    genome[1510] = 1
    track = Track("t", "phastcons", write_bigwig(tmp_path / "t.bw", {"chr1": genome}))
    signal = measure_signal(make_clustering(ids_at([1500]), 0, 3, True), track)
    assert signal.edges[signal.values.argmax()] == 10


def test_a_gap_is_zero_in_coverage_and_missing_in_scores(tmp_path):
    genome = np.concatenate([np.full(2000, np.nan), np.ones(2000)])
    track = Track("t", "dnase", write_bigwig(tmp_path / "t.bw", {"chr1": genome}))
    peak = make_clustering(ids_at([2000]))
    for kind, gap in {"dnase": 0, "nucleosome": 0, "phastcons": np.nan, "other": np.nan}.items():
        values = measure_signal(peak, replace(track, kind=kind)).values[0]
        assert_array_equal(values, [gap] * 50 + [1] * 50)


def test_an_infinite_value_counts_as_missing(tmp_path):
    genome = np.ones(4000)
    genome[[2001, 2030, 2031]] = np.inf, np.inf, -np.inf
    track = Track("t", "dnase", write_bigwig(tmp_path / "t.bw", {"chr1": genome}))
    assert (measure_signal(make_clustering(ids_at([2000])), track).values == 1).all()


def test_the_chr_prefix_is_mapped_and_reported(flat, caplog):
    caplog.set_level(logging.INFO, "thicweed_core")
    assert (measure_signal(make_clustering(ids_at([2000], "1")), flat).values == 1).all()
    assert "1 as chr1" in caplog.text


def test_no_shared_chromosome_stops_with_names_from_both_sides(flat):
    with pytest.raises(InputError, match=r"flat\.bw.*chr1.*scaffold_7"):
        measure_signal(make_clustering(ids_at([2000], "scaffold_7")), flat)


def test_rows_past_a_chromosome_end_are_padded_and_kept(flat, caplog):
    values = measure_signal(make_clustering(ids_at([4900, 9000])), flat).values
    assert_array_equal(values, [[1] * 55 + [np.nan] * 45, [np.nan] * 100])
    assert "2 peaks get NA" in caplog.text
    assert "1 lie past the end: is the assembly right?" in caplog.text


def test_absent_contigs_give_missing_rows_and_one_warning(flat, caplog):
    ids = ids_at([2000], "chrUn_a") + ids_at([2000]) + ids_at([2000, 3000], "chrUn_b")
    values = measure_signal(make_clustering(ids), flat).values
    assert np.isnan(values).mean(axis=1).tolist() == [1, 0, 1, 1]
    (warning,) = caplog.messages
    assert "chrUn_a, chrUn_b, so 3 peaks" in warning


def test_ids_without_coordinates(flat, tmp_path, caplog):
    ids = ["=1+1", '"quoted', *ids_at([2000])]
    save_signal(make_clustering(ids), flat, out := tmp_path / "t.tsv.gz")
    assert np.isnan(read_signal(out).values).mean(axis=1).tolist() == [1, 1, 0]
    assert "2 sequences have no coordinates" in caplog.text
    assert read_tsv(out)["id"] == ids
    assert b"\n'=1+1\t" in gzip.decompress(out.read_bytes())
    with pytest.raises(InputError, match="chrom:start-end"):
        measure_signal(make_clustering(["a", "b"]), flat)


def test_the_table_holds_neither_time_nor_name(flat, tmp_path):
    for name in "ab":
        save_signal(make_clustering(ids_at([2000])), flat, tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert (tmp_path / "a").read_bytes()[4:8] == bytes(4)


def test_lengths_that_differ_from_the_genome_are_refused(flat):
    check_assembly(flat.path, {"1": 5000, "2": 77})
    with pytest.raises(InputError, match=r"chr1 has 5,000 bases.*5,001.*same assembly"):
        check_assembly(flat.path, {"1": 5001})


def test_another_mitochondrion_is_only_a_warning(tmp_path, caplog):
    path = write_bigwig(tmp_path / "t.bw", {"chr1": np.ones(50), "chrM": np.ones(20)})
    check_assembly(path, {"chr1": 50, "chrM": 22})
    assert "chrM has 20 bases" in caplog.text


@pytest.mark.parametrize("kept", [0.001, 0.1, 0.3])
def test_a_cut_bigwig_is_refused(flat, kept):
    whole = flat.path.read_bytes()
    flat.path.write_bytes(whole[: max(int(kept * len(whole)), 4)])
    with pytest.raises(InputError, match="cut short"):
        measure_signal(make_clustering(ids_at([2000])), flat)


def test_wrong_files_are_named(tmp_path):
    (path := tmp_path / "t.bw").write_text("<html>\n")
    with pytest.raises(InputError, match="A track is a bigWig"):
        check_assembly(path, {"chr1": 10})
    with pytest.raises(InputError, match="cannot be read"):
        check_assembly(tmp_path / "absent.bw", {"chr1": 10})
    with pytest.raises(InputError, match="not a table of signal"):
        read_signal(path)
    with pytest.raises(InputError, match="dnase, nucleosome"):
        Track("t", "atac", path)


def test_a_real_track_agrees_with_pybigwig_statistics(shared_data):
    path = shared_data / "formats" / "dnase_hg19_chr22_16.05-17.15Mb.bw"
    with pyBigWig.open(str(path)) as bigwig:
        summit = max(bigwig.intervals("chr22"), key=lambda interval: interval[2])[0]
        means = bigwig.stats("chr22", summit - 1000, summit + 1000, nBins=100, exact=True)
    signal = measure_signal(make_clustering(ids_at([summit], "chr22")), Track("t", "other", path))
    assert_allclose(signal.values[0], np.array(means, float), rtol=1e-5)
