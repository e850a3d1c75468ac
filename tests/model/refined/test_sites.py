"""Found motifs, their shares and their sites, on simulated DNA."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.synthetic import patchy_noise, plant, word_motif
from thicweed_core import InputError, cluster, read_clustering, write_clustering
from thicweed_core.base.kernels.scan import cut_windows, pack
from thicweed_core.base.sequences import COMPLEMENT, Sequences, decode, encode
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.result import Pair
from thicweed_core.sequences.simulated import uniform_noise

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
        assert [c.motif.id for c in each.partners] == ["motif_2"]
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
    for number, word in enumerate((LONG, SHORT), 1):
        own = sites.motifs == number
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


def test_without_partners_the_clusters_are_the_same_and_no_further_motif_is_sought(beside):
    codes, _, found = beside
    plain = run(codes, partners=False)
    assert (plain.labels == found.labels).mean() > 0.99
    assert plain.partners == []


def test_a_data_set_with_no_motif_has_empty_tables(tmp_path):
    write_clustering(run(noise(1)[:300]), tmp_path, plots=False)
    again = read_clustering(tmp_path)
    assert (again.partners, again.pairs, len(again.occurrences.rows)) == ([], [], 0)


def test_a_share_counts_the_peaks_with_a_site_whatever_cluster_they_are_in(beside):
    long, short = beside[2].motifs
    assert long.share.low < 0.8 < long.share.high < long.share.low + 0.06
    assert short.share.low < 0.4 < short.share.high < short.share.low + 0.15
    assert long.sites_per_peak == pytest.approx(2700 / 2400, abs=0.03)


def test_without_controls_no_site_or_motif_has_a_q_value(beside):
    found = run(beside[0], controlled=False)
    assert np.isnan([*found.occurrences.q_values, *(m.q_value for m in found.motifs)]).all()


@pytest.mark.parametrize("count", [200, COUNT])
def test_a_share_halves_when_half_of_the_peaks_are_unbound(count):
    rng, codes = np.random.default_rng(1), noise(0)[:count]
    rows = np.flatnonzero(np.arange(count) % 10 < 8)
    plant(rng, codes, word_motif(SHORT), rows, rng.integers(50, 90, len(rows)))
    whole = run(codes).motifs[0].share
    codes[count // 2 :] = noise(2)[count // 2 : count]
    half = run(codes).motifs[0].share
    assert half.low < whole.estimate / 2 < half.high < whole.low


def test_a_word_that_every_peak_holds_exactly_is_in_all():
    codes = noise(0)[:100]
    codes[:, 66:84] = encode(LONG)
    assert run(codes, controlled=False).motifs[0].share.low > 0.9


def test_the_posteriors_of_sites_are_calibrated():
    rng, codes = np.random.default_rng(0), patchy_noise(np.random.default_rng(0), 9000, 150)
    is_site = np.zeros(codes.shape, bool)
    slots = rng.permuted(np.tile(np.arange(15, 135, 20), (len(codes), 1)), axis=1).T
    for slot, (word, share) in zip(slots, [("AGATAAGC", 0.6), ("TGGCAACT", 0.4)] * 2, strict=False):
        rows = np.flatnonzero(rng.random(len(codes)) < share)
        starts = slot[rows] + rng.integers(13, size=len(rows))
        plant(rng, codes, word_motif(word), rows, starts)
        is_site[rows, starts] = True
    sites = run(codes).occurrences
    is_true = is_site[sites.rows, sites.starts]
    for low, high in pairwise([0.4, 0.6, 0.8, 0.9, 1.01]):
        own = (low <= sites.posteriors) & (sites.posteriors < high)
        assert own.sum() > 100
        assert is_true[own].mean() == pytest.approx(sites.posteriors[own].mean(), abs=0.08)


def test_two_motifs_that_also_occur_apart_are_two_sites_at_a_fixed_gap():
    rng, codes, other = np.random.default_rng(0), noise(0), "TGGCAACTCA"
    for word, rows in zip(
        (SHORT, other, f"{SHORT}NNNNN{other}"), np.arange(2400).reshape(3, -1), strict=True
    ):
        plant(rng, codes, word_motif(word, 0.95), rows, rng.integers(50, 75, len(rows)))
    found = run(codes)
    assert [m.share.estimate for m in found.motifs] == pytest.approx([1600 / COUNT] * 2, abs=0.04)
    assert np.median(np.bincount(found.occurrences.rows)[1600:2400]) == 2
    assert sorted(len(each.core.consensus) for each in found.clusters) == [10, 10, 25]


def test_a_half_site_is_a_form_of_its_motif_and_softens_the_other_half_of_its_matrix():
    rng, codes = np.random.default_rng(0), noise(0)
    for word, rows in ((LONG, np.arange(1400)), (LONG[8:], np.arange(1400, 2200))):
        plant(rng, codes, word_motif(word, 0.97), rows, rng.integers(55, 75, len(rows)))
    (only,) = run(codes).motifs
    assert only.share.estimate == pytest.approx(2200 / COUNT, abs=0.04)
    surest = only.core.probabilities.max(axis=1)
    assert surest[:8].max() < 0.85 < surest[8:].min()


def test_the_seed_changes_nothing_where_all_peaks_are_searched(beside):
    codes, _, found = beside
    assert (run(codes, seed=2).posteriors == found.posteriors).all()


@pytest.mark.parametrize(
    ("word", "fidelity", "spread", "motifs"),
    [(LONG, 0.45, 1, 0), (LONG, 0.5, 15, 1), ("AGTGA", 0.97, 1, 1)],
)
def test_a_faint_pattern_fixed_at_the_summit_is_the_assays(word, fidelity, spread, motifs):
    rng = np.random.default_rng(0)
    codes, control = uniform_noise(rng, COUNT, 150), uniform_noise(rng, COUNT, 150)
    starts = 66 + rng.integers(spread, size=COUNT)
    plant(rng, codes, word_motif(word, fidelity), np.arange(COUNT), starts)
    found = cluster(map(decode, codes), control=map(decode, control))
    assert len(found.motifs) == motifs
    assert ("assay" in [each.reason for each in found.unreported]) == (not motifs)


@pytest.mark.parametrize(("share", "motifs"), [(0.15, 0), (0.0, 1)])
def test_short_controls_make_no_motif_of_a_word_that_is_as_dense_in_them(share, motifs):
    rng, peaks, controls = np.random.default_rng(0), noise(0), noise(1).reshape(-1, 50)
    for codes, chance in ((peaks, 0.45), (controls, share)):
        rows = np.flatnonzero(rng.random(len(codes)) < chance)
        plant(rng, codes, word_motif(SHORT), rows, rng.integers(codes.shape[1] - 9, size=len(rows)))
    found = cluster(map(decode, peaks), control=map(decode, controls))
    assert len(found.motifs) == motifs


def test_cpg_about_the_summit_is_no_motif():
    rng, codes = np.random.default_rng(0), noise(0)
    codes[:, 65:85] = uniform_noise(rng, COUNT, 20)
    assert run(codes).motifs == []


def test_controls_too_short_to_be_joined_are_refused():
    with pytest.raises(InputError, match="controls average 30 bp and the peaks 150 bp"):
        cluster(map(decode, noise(0)[:50]), control=map(decode, noise(1)[:500, :30]))


def test_small_sets_of_unbound_dna_get_no_motif():
    assert [run(noise(seed)[: 100 + 20 * seed]).motifs for seed in range(1, 9)] == [[]] * 8


@given(st.text("ACGTN", min_size=1, max_size=30), st.integers(0, 59), st.integers(1, 20))
def test_windows_are_cut_as_the_plain_way_cuts_them(text, site, width):
    sequences = Sequences.from_strings([text])
    group = Aligned(np.array([0]), np.array([site % (2 * len(text))]))
    found = cut_windows(pack(sequences), group.rows, group.sites, -(width // 2), width)
    assert (found == group.windows(sequences, width)).all()
