"""Partners, occurrences and pairs, on simulated DNA."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from thicweed_core import cluster, read_clustering, write_clustering
from thicweed_core.base.kernels.scan import cut_windows, pack
from thicweed_core.base.sequences import COMPLEMENT, Sequences, decode, encode
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.refined.kernels.hits import stand_alone
from thicweed_core.model.result import Pair
from thicweed_core.sequences.simulated import patchy_noise, plant, word_motif

LONG, SHORT = "GATTACAGTCCAGGCTAA", "AGCGTAGAAC"
COUNT = 3000


def noise(seed):
    return patchy_noise(np.random.default_rng(seed), COUNT, 150)


def run(codes, *, controlled=True, **options):
    ids = [f"chr1:{1000 * row}-{1000 * row + 150}" for row in range(len(codes))]
    control = list(map(decode, noise(9))) if controlled else None
    peaks = Sequences.from_strings(map(decode, codes), ids)
    return cluster(peaks, control=control, window=50, **options)


@pytest.fixture(scope="module")
def beside():
    """LONG is in 2,400 peaks. 1,200 of them have SHORT to the left, and 300 LONG again."""
    rng, codes, truth = np.random.default_rng(0), noise(0), set()
    for word, rows, (low, high) in [
        (LONG, np.arange(2400), (56, 76)),
        (SHORT, np.arange(1200), (0, 40)),
        (LONG, np.arange(1200, 1500), (96, 130)),
    ]:
        starts = rng.integers(low, high, len(rows))
        plant(rng, codes, word_motif(word, 0.94), rows, starts)
        truth |= {(row, start, start + len(word)) for row, start in zip(rows, starts, strict=True)}
    return codes, truth, run(codes)


def test_a_motif_that_lies_only_beside_another_is_a_partner(beside):
    codes, _, found = beside
    for each in (found, run(codes, controlled=False)):
        assert [c.core.consensus for c in each.clusters + each.partners] == [LONG, SHORT]
        assert [c.motif.id for c in each.partners] == ["partner_1"]
    assert found.partners[0].enrichment > 5
    assert found.partners[0].q_value < 1e-20


def test_occurrences_are_the_planted_sites_once_each_on_their_strands(beside):
    _, truth, found = beside
    sites = found.occurrences
    spans = list(zip(sites.rows, sites.starts, sites.ends, strict=True))
    assert len(set(spans)) == len(spans)
    assert len(truth & set(spans)) > 0.95 * max(len(truth), len(spans))
    is_false = np.array([span not in truth for span in spans])
    assert is_false[sites.q_values <= 0.01].mean() < 0.02
    for name, word in (("cluster_1", LONG), ("partner_1", SHORT)):
        own = sites.motifs == name
        cut = found.sequences.windows(
            sites.rows[own], sites.starts[own], sites.reverse[own], len(word)
        )
        assert (cut == encode(word)).mean() > 0.9


def test_two_motifs_are_no_pair_merely_because_the_other_peaks_are_empty(beside):
    assert beside[2].pairs == []


def independent(seed):
    rng, codes = np.random.default_rng(seed), noise(seed)
    for word, (low, high) in ((LONG, (45, 57)), (SHORT, (75, 90))):
        rows = np.flatnonzero(rng.random(COUNT) < 0.5)
        plant(rng, codes, word_motif(word, 0.94), rows, rng.integers(low, high, len(rows)))
    return codes


@pytest.mark.parametrize("seed", range(3))
def test_independent_sites_make_no_pair_though_both_crowd_the_summit(seed):
    found = run(independent(seed))
    assert len({each.group for each in found.clusters}) == 2
    assert found.pairs == []


@pytest.mark.parametrize(
    ("first", "second", "side", "orientation"),
    [
        (encode(LONG), encode(SHORT), "downstream", "same"),
        (COMPLEMENT[encode(SHORT)[::-1]], encode(LONG), "upstream", "opposite"),
    ],
)
def test_a_planted_spacing_is_found(first, second, side, orientation):
    codes = independent(0)
    codes[:150] = noise(5)[:150]
    codes[:150, 40 : 40 + len(first)] = first
    codes[:150, 73 + len(first) :][:, : len(second)] = second
    codes[:75] = COMPLEMENT[codes[:75, ::-1]]
    (pair,) = run(codes).pairs
    assert (pair.spacing, pair.side, pair.orientation) == (33, side, orientation)
    assert pair.spaced_peaks >= 145
    assert pair.spacing_q_value < 1e-20


def test_all_three_are_written_read_back_and_alike_on_two_threads(beside, tmp_path):
    codes, _, found = beside
    alone = Pair("cluster_1", "cluster_1", 9, np.nan, np.nan, 3, "downstream", "same", 8, 1.0, 0.01)
    write_clustering(replace(found, pairs=[alone]), tmp_path / "self", plots=False)
    assert np.isnan(read_clustering(tmp_path / "self").pairs[0].q_value)
    for name, each in (("one", found), ("two", run(codes, threads=2))):
        write_clustering(each, tmp_path / name, plots=False)
    for path in (tmp_path / "one").glob("[a-z]*.*"):
        assert path.read_bytes() == (tmp_path / "two" / path.name).read_bytes()
    again, sites = read_clustering(tmp_path / "one"), found.occurrences
    assert [p.core.consensus for p in again.partners] == [SHORT]
    assert (again.occurrences.ends == sites.ends).all()
    last = (tmp_path / "one/occurrences.bed").read_text().splitlines()[-1].split("\t")
    assert int(last[1]) == 1000 * sites.rows[-1] + sites.starts[-1]


def test_without_partners_the_clusters_are_the_same_and_the_rest_is_left_out(beside, tmp_path):
    codes, _, found = beside
    plain = run(codes, partners=False)
    assert (plain.labels == found.labels).all()
    for each in (found, plain):
        write_clustering(each, tmp_path, plots=False)
    assert not [*tmp_path.glob("pa*"), *tmp_path.glob("occurrences*")]


def test_a_data_set_with_no_motif_has_empty_tables(tmp_path):
    write_clustering(run(noise(1)[:300]), tmp_path, plots=False)
    again = read_clustering(tmp_path)
    assert (again.partners, again.pairs, len(again.occurrences.rows)) == ([], [], 0)


@given(st.lists(st.tuples(st.integers(0, 2), st.integers(0, 20), st.integers(1, 9)), max_size=12))
def test_the_best_of_overlapping_calls_stands(calls):
    calls, kept = sorted(calls, key=lambda call: call[0]), []
    for index, (row, start, width) in enumerate(calls):
        bases = set(range(start, start + width))
        rivals = [set(range(s, s + w)) for r, s, w in map(calls.__getitem__, kept) if r == row]
        kept += [index] * all(2 * len(bases & b) <= min(len(b), width) for b in rivals)
    rows, starts, widths = np.array(calls, np.int64).reshape(-1, 3).T.copy()
    assert np.flatnonzero(stand_alone(rows, starts, starts + widths)).tolist() == kept


@given(st.text("ACGTN", min_size=1, max_size=30), st.integers(0, 59), st.integers(1, 20))
def test_windows_are_cut_as_the_plain_way_cuts_them(text, site, width):
    sequences = Sequences.from_strings([text])
    group = Aligned(np.array([0]), np.array([site % (2 * len(text))]))
    found = cut_windows(pack(sequences), group.rows, group.sites, -(width // 2), width)
    assert (found == group.windows(sequences, width)).all()
