"""Models of format 1 still give what the release that stored them gave."""

import pandas as pd
import pytest

from tests.promises.test_stored import LATEST, read
from thicweed_core import apply_model, read_clustering, scan_sites, score_alleles
from thicweed_core.cli import main

FOLDERS = [path.parent for path in sorted(LATEST.rglob("model.npz"))]


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_its_peaks_get_their_clusters_and_sites_again(folder, tmp_path):
    words = ["apply", folder, folder / "sequences.fa", "--out", tmp_path, "--report", "--no-plots"]
    assert main(list(map(str, words))) == 0
    old, new = (read(each / "assignments.tsv") for each in (folder, tmp_path))
    same = ["id", "cluster", "start", "strand", "posterior", *{"log_odds"} & {*old}]
    pd.testing.assert_frame_equal(new[same], old[same], atol=0.02)
    old, new = (read_clustering(each).occurrences for each in (folder, tmp_path))
    assert len({*zip(*old[:4], strict=True)} & {*zip(*new[:4], strict=True)}) > 0.9 * len(old.rows)
    again = apply_model(tmp_path, folder / "sequences.fa")
    assert (again.labels == read_clustering(folder).labels).all()


def test_its_sites_are_scanned_under_their_names_and_named_for_alleles():
    old = pd.read_table(LATEST / "scan.bed", header=None)
    old, dna = old[old[7] < 1e-5], LATEST / "project/results/other/flanks.fa"
    new = scan_sites(LATEST / "refined", dna)
    starts = old[1] + old[0].str.extract(r":(\d+)-")[0].astype(int)
    for start, name in zip(starts, old[3], strict=True):
        assert (new.start[new.cluster == name] - start).abs().min() <= 1  # a palindrome may turn
    ref = "ATTACGTTAG" * 3 + "TGGCCACCAGGGGGCGCTA" + "TTGACATCAA" * 3
    row = score_alleles(LATEST / "refined", [(ref, ref.replace("CAGGGGG", "CATTGTT"))]).iloc[0]
    assert (row.change, row.label, row.cluster[:8]) == ("weaker", "CTCF", "cluster_")
