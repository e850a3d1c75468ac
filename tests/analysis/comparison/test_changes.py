"""What is a change is found, and what only looks like one is not."""

import numpy as np
import pytest

from tests.analysis.comparison.studies import (
    AT,
    OTHER,
    SITE,
    changes,
    cluster_of,
    peaks,
    put,
    put_aside,
    result,
)
from thicweed_core import compare
from thicweed_core.analysis.comparison import answer


@pytest.fixture(scope="module")
def usual(tmp_path_factory):
    return result(tmp_path_factory.mktemp("simulated") / "usual", peaks(900, 1))


def told(comparison):
    return {heading.split(",")[0]: text for heading, text in answer.findings(comparison).items()}


def test_two_samples_of_one_experiment_differ_in_nothing(usual, tmp_path):
    found = compare([usual, result(tmp_path / "again", peaks(900, 2))])
    assert changes(found) == []
    for row in found.shares_of(cluster_of(found, SITE)):
        assert row.low < row.share < row.high
        assert (row.share, row.chance_share) == pytest.approx((0.6, 0), abs=0.06)
    assert answer.headline(found).startswith("No change was found between usual and again")
    assert answer.caveats(found)[0].endswith("the usual spread of repeats is assumed.")


def test_a_motif_swapped_into_a_tenth_of_the_peaks_is_gained(usual, tmp_path):
    rows = [put(p, OTHER + "A") if i % 10 == 0 else p for i, p in enumerate(peaks(900, 2))]
    found = compare([usual, result(tmp_path / "swapped", rows)])
    before, after = found.shares_of(gained := cluster_of(found, OTHER))
    assert (before.share, after.share) == pytest.approx((0, 0.1), abs=0.02)
    assert (after.verdict, after.change) == ("changed", pytest.approx(0.1, abs=0.02))
    assert gained.core.consensus in told(found)["Gained share in swapped"]
    assert {row.verdict for row in found.bases_of(gained)} == {"untested"}


def test_a_motif_keeps_its_share_when_another_joins_it_in_the_same_peaks(usual, tmp_path):
    rows = [put_aside(p, OTHER) if i % 4 else p for i, p in enumerate(peaks(900, 1))]
    found = compare([usual, result(tmp_path / "joined", rows)])
    assert found.shares_of(cluster_of(found, SITE))[1].adjusted_change == pytest.approx(0, abs=0.02)
    assert found.shares_of(cluster_of(found, OTHER))[1].share == pytest.approx(0.75, abs=0.02)


def test_sites_in_a_repeat_family_count_and_its_words_make_no_other_motif(usual, tmp_path):
    rows = peaks(900, 2)
    rows[::3] = [put(peak, (SITE[:9] * 9)[: 50 + i % 20], 15) for i, peak in enumerate(rows[::3])]
    found = compare([usual, result(tmp_path / "repeats", rows)])
    (motif,) = found.clusters  # the repeat holds all but one base of its site
    assert found.shares_of(motif)[1].share == pytest.approx(0.4 + 1 / 3, abs=0.06)


def test_one_flanking_base_changed_in_a_third_of_the_sites_is_found(usual, tmp_path):
    rows = [put(p, "G", AT - 2) if i % 3 == 0 else p for i, p in enumerate(peaks(900, 2))]
    found = compare([usual, result(tmp_path / "flank", rows)])
    (row,) = changes(found)
    is_forward = SITE[2:-2] in row.consensus
    first = row.consensus.index(SITE[2:-2] if is_forward else "GATGACGT") - 1
    place = (first - 2, "G") if is_forward else (first + len(SITE) + 1, "C")
    assert (row.position, row.base, row.condition) == (*place, "flank")
    assert row.difference == pytest.approx(0.25, abs=0.06)
    assert f"at position {row.position}" in told(found)["Read differently"]


@pytest.mark.parametrize("strengths", [True, False])
def test_the_strongest_third_is_put_down_to_depth(tmp_path, strengths):
    rows = peaks(1200, 3, share=np.linspace(1, 0.1, 1200))
    mixed = [rows[i] for i in np.random.default_rng(0).permutation(1200)]
    parts = {"all": mixed, "third": rows[:400]}
    found = compare([result(tmp_path / n, p, strengths=strengths) for n, p in parts.items()])
    assert changes(found) == []
    whole, third = found.shares_of(cluster_of(found, SITE))
    assert (third.share - whole.share > 0.2, third.verdict) == (True, "depth")
    assert whole.consensus in told(found)["Put down to depth"]
    assert any("strengths are not known" in note for note in found.notes) != strengths


def test_a_random_third_is_no_change_though_it_is_weaker_than_the_strongest(tmp_path):
    rows = peaks(1200, 3, share=np.linspace(1, 0.1, 1200))
    found = compare([result(tmp_path / "all", rows), result(tmp_path / "some", rows[::3])])
    assert {row.verdict for row in found.shares} == {"same"}


def test_a_share_that_follows_gc_content_is_put_down_to_composition(tmp_path):
    def experiment(seed, rich):
        is_rich = np.random.default_rng(seed).random(1800) < rich
        return peaks(1800, seed, share=np.where(is_rich, 0.8, 0.2), gc=np.where(is_rich, 0.7, 0.35))

    parts = {"promoters": experiment(4, 0.8), "enhancers": experiment(5, 0.2)}
    found = compare([result(tmp_path / name, rows) for name, rows in parts.items()])
    assert changes(found) == []
    assert found.shares_of(cluster_of(found, SITE))[0].verdict == "composition"
    assert "composition" in {row.verdict for row in found.bases}


def test_the_spread_between_experiments_of_a_condition_counts(tmp_path):
    shares = {"a": 0.3, "b": 0.7, "c": 0.5, "d": 0.9, "e": 0.31, "f": 0.69}
    folders = {
        name: result(tmp_path / name, peaks(500, seed, share=share))
        for seed, (name, share) in enumerate(shares.items(), 10)
    }

    def verdicts(names):
        found = compare([folders[name] for name in names], conditions=list("xxyy"))
        assert "spread" in answer.caveats(found)[0]
        return {row.verdict for row in found.shares_of(cluster_of(found, SITE))}

    assert verdicts("abcd") == {"same"}
    assert verdicts("aebf") == {"changed"}


def test_of_three_conditions_the_two_that_are_alike_do_not_differ(usual, tmp_path):
    others = [
        result(tmp_path / n, peaks(900, i, share=s)) for n, i, s in [("b", 2, 0.6), ("c", 3, 0.2)]
    ]
    found = compare([usual, *others])
    site = cluster_of(found, SITE)
    assert [row.verdict for row in found.shares_of(site)] == ["reference", "same", "changed"]
    assert found.shares_of(site)[2].change == pytest.approx(-0.4, abs=0.06)
    pairs = {
        (d.condition, d.other): d.verdict for d in found.differences if d.cluster == site.number
    }
    assert pairs == {("b", "usual"): "same", ("c", "usual"): "changed", ("c", "b"): "changed"}
    assert "in usual and" in told(found)["Lost share in c"]


@pytest.mark.parametrize(("share", "verdict"), [(0.95, "changed"), (None, "same")])
def test_lists_of_one_table_are_matched_in_strength_and_not_in_rank(tmp_path, share, verdict):
    chances = np.linspace(1, 0.05, 1500) ** 2
    many = peaks(1500, 3, share=chances)
    few = peaks(1500, 4, share=share or chances)[::8]
    found = compare([result(tmp_path / "gained", many), result(tmp_path / "lost", few)])
    assert found.shares_of(cluster_of(found, SITE))[1].verdict == verdict
