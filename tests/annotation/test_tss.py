import shutil
import subprocess
import tempfile

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from tests.annotation.builders import ids_at, make_clustering
from thicweed_core.annotation.tss import nearest, read_tss_distances, save_tss_distances
from thicweed_core.base.errors import InputError
from thicweed_core.io.tsv import read_tsv


def write_bed(path, rows):
    path.write_text("".join("\t".join(map(str, row)) + "\n" for row in rows))
    return path


def distances(folder, ids, genes, **placement):
    bed = write_bed(folder / "genes.bed", genes)
    save_tss_distances(make_clustering(ids, **placement), bed, folder / "tss.tsv")
    return read_tss_distances(folder / "tss.tsv")


@pytest.fixture
def scattered():
    """Peaks, genes, and each gene's first base. Starts are distinct multiples of 4, and summits
    are odd, so no two genes tie."""
    rng = np.random.default_rng(0)
    peaks = [(f"chr{rng.integers(1, 4)}", 2 * rng.integers(50, 50_000) + 1) for _ in range(300)]
    starts = [
        (f"chr{rng.integers(1, 4)}", 4 * place, rng.choice(["+", "-"]))
        for place in rng.choice(range(500, 24_000), 80, replace=False)
    ]
    genes = [
        (chrom, *((tss, tss + 900) if strand == "+" else (tss - 899, tss + 1)), "g", 0, strand)
        for chrom, tss, strand in starts
    ]
    return peaks, genes, starts


def test_the_sign_follows_the_gene_and_not_the_motif(tmp_path):
    genes = [("chr1", 1000, 2000, "A", 0, "+"), ("chr1", 8000, 9000, "B", 0, "-")]
    ids = ids_at([990, 1000, 1030, 8990, 8999, 9030])
    found = distances(tmp_path, ids, genes, starts=3, reverse=True)
    assert found.tolist() == [-10, 0, 30, 9, 0, -31]
    table = read_tsv(tmp_path / "tss.tsv")
    assert list(table) == ["id", "cluster", "distance", "gene", "gene_strand", "tss"]
    assert [column[-1] for column in table.values()] == [ids[-1], "1", "-31", "B", "-", "8999"]


def test_a_gene_on_another_chromosome_is_never_nearest(tmp_path, caplog):
    ids = ids_at([1000], "chr2") + ids_at([1500])
    assert_array_equal(distances(tmp_path, ids, [("1", 1000, 2000, "A", 0, "+")]), [np.nan, 500])
    assert "nothing on chr2" in caplog.text


def test_no_shared_chromosome_stops_with_names_from_both_sides(tmp_path):
    with pytest.raises(InputError, match=r"genes\.bed.*2L.*chr1"):
        distances(tmp_path, ids_at([1000]), [("2L", 1000, 2000, "A", 0, "+")])


def test_no_temporary_directory_is_needed(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    assert distances(tmp_path, ids_at([105]), [("chr1", 100, 200, "A", 0, "+")]).tolist() == [5]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["genes.bed", "tss.tsv"]


@given(st.lists(st.integers(0, 40), min_size=1), st.lists(st.integers(5, 35), min_size=1))
def test_nearest_takes_the_first_of_ties(points, targets):
    points, targets = np.array(points), np.sort(targets)
    assert_array_equal(nearest(points, targets), abs(points[:, None] - targets).argmin(axis=1))


def test_distances_agree_with_brute_force(tmp_path, scattered):
    peaks, genes, starts = scattered
    expected = [
        min(
            (
                summit - tss if strand == "+" else tss - summit
                for c, tss, strand in starts
                if c == chrom
            ),
            key=abs,
        )
        for chrom, summit in peaks
    ]
    ids = [ids_at([summit], chrom)[0] for chrom, summit in peaks]
    assert distances(tmp_path, ids, genes).tolist() == expected


@pytest.mark.skipif(not shutil.which("bedtools"), reason="needs the bedtools program")
def test_distances_agree_with_bedtools(tmp_path, scattered):
    peaks, genes, starts = scattered
    peaks = sorted(peaks)
    summits = write_bed(tmp_path / "a.bed", [(chrom, at, at + 1) for chrom, at in peaks])
    sites = write_bed(
        tmp_path / "b.bed", [(c, at, at + 1, ".", 0, s) for c, at, s in sorted(starts)]
    )
    command = ["bedtools", "closest", "-D", "b", "-t", "first", "-a", summits, "-b", sites]
    lines = subprocess.check_output(command, text=True).splitlines()
    ids = [ids_at([summit], chrom)[0] for chrom, summit in peaks]
    assert distances(tmp_path, ids, genes).tolist() == [int(line.split()[-1]) for line in lines]
