import numpy as np
import pytest

from benchmarks.synthetic import word_motif
from tests.built import described, planted
from tests.paper.builders import (
    AP1,
    CTCF,
    INVENTED,
    REST,
    WIDE_REST,
    as_repeats,
    clustering_of,
    reverse_complement,
)
from thicweed_core import cluster
from thicweed_core.annotation.families import group_families, place_motif
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.base.motif import Motif
from thicweed_core.io.fasta import read_fasta

UNKNOWN = "unknown"


def families_of(**clusterings):
    found = {name: each.motifs or each.clusters for name, each in clusterings.items()}
    return {family.name[:7]: family for family in group_families(found) if not family.is_flat}


@pytest.fixture(scope="module")
def families():
    return families_of(
        a=clustering_of({CTCF: 300, INVENTED: 100}, leftover=100),
        b=clustering_of({REST: 250, reverse_complement(CTCF) + "N" * 10: 150, WIDE_REST: 100}),
        c=clustering_of({"N" * 12 + CTCF: 200, reverse_complement(INVENTED): 50, "NN": 250}),
    )


def test_a_motif_is_one_family_on_any_strand_and_at_any_shift(families):
    assert list(families) == ["CTCF", UNKNOWN, "REST"]
    assert set(families["CTCF"].variants) == {"a", "b", "c"}
    placings = [families["CTCF"].place(member.cluster) for member in families["CTCF"].members]
    assert [(at.reverse, at.shift) for at in placings] == [(False, 0), (False, -6), (True, -6)]


def test_a_family_that_matches_nothing_is_kept(families):
    assert families[UNKNOWN].known is None
    assert set(families[UNKNOWN].variants) == {"a", "c"}


def test_spacer_variants_share_a_family(families):
    assert [member.cluster.size for member in families["REST"].members] == [250, 100]


def test_repeats_are_in_no_family():
    repeat = as_repeats(clustering_of({INVENTED: 200}))
    found = families_of(a=repeat, b=repeat, c=clustering_of({AP1: 50}))
    assert [set(family.variants) for family in found.values()] == [{"c"}]


@pytest.mark.parametrize(("label", "families"), [("", 1), ("USF", 1), ("MYC", 2)])
def test_fairly_alike_logos_are_one_family_unless_their_names_differ(label, families):
    usf = described(planted({"GTCACGTGAC": 200}), {"label": "USF"})
    other = described(planted({"GCCACGTGAC": 100}), {"label": label})
    assert len(group_families({"a": usf.clusters, "b": other.clusters})) == families


def test_a_known_motif_does_not_join_a_family_that_shares_only_a_part_of_it():
    hybrid = REST[:17] + CTCF[7:]
    found = families_of(a=clustering_of({hybrid: 300}), b=clustering_of({CTCF: 100}))
    assert set(found["CTCF"].variants) == {"b"}


def test_windows_may_differ_in_width():
    found = families_of(a=clustering_of({CTCF: 200}, window=24), b=clustering_of({CTCF: 100}))
    assert set(found["CTCF"].variants) == {"a", "b"}


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("flank", [0, 30])
def test_a_known_motif_is_placed_where_it_lies(reverse, flank):
    (found,) = clustering_of({CTCF: 200}).clusters
    known = Motif("known", word_motif("N" * flank + CTCF), 20)
    placing = place_motif(known.reverse_complement() if reverse else known, found)
    assert (placing.reverse, placing.shift) == (reverse, found.core_start - flank)


def test_ctcf_recurs_in_real_data_sets(shared_data):
    def clustered(name):
        sequences = read_fasta(shared_data / f"sequences/{name}.fa.gz")
        sample = sequences.take(np.random.default_rng(1).permutation(len(sequences))[:2000])
        return name_clusters(cluster(sample, window=50))

    names = ("CTCF", "ZNF143_H1-hESC", "CTCFL_K562", "GATA3_SH-SY5Y")
    first = next(iter(families_of(**{name: clustered(name) for name in names}).values()))
    assert first.name in ("CTCF", "CTCFL")
    assert set(first.variants) == set(names[:3])
