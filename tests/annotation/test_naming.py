from dataclasses import replace

import numpy as np
import pytest

from benchmarks.synthetic import word_motif
from tests.built import REST
from thicweed_core import cluster, name_clusters
from thicweed_core.base.motif import Motif
from thicweed_core.model.result import Cluster
from thicweed_core.motifs.labels import without_arrangement

CTCF = "CCACCAGGGGGCGC"


def shown(number, columns, kind="motif"):
    return Cluster(number, Motif(f"cluster_{number}", columns, 100), 0, len(columns), kind, 0.5)


@pytest.fixture(scope="module")
def found():
    faint = 0.25 + (word_motif(CTCF) - 0.25) / 8
    clusters = [shown(1, word_motif(CTCF)), shown(2, word_motif(CTCF), "repeat"), shown(3, faint)]
    empty = cluster(["".join(np.random.default_rng(1).choice(list("ACGT"), 60))])
    return replace(empty, clusters=clusters, motifs=[shown(1, word_motif("ATGACTCAT"))])


def test_clusters_and_partners_are_named_but_repeats_and_flat_logos_are_not(found):
    named = name_clusters(found)
    assert [c.label for c in named.clusters] == ["CTCF", "repeat", "no clear motif"]
    assert named.clusters[2].match is None
    assert [(p.label, p.match.significant, p.own) for p in named.partners] == [
        ("FOS/JUN", True, None)
    ]


@pytest.mark.parametrize(
    ("factor", "own"),
    [("ctcf", [True, False, False, False]), ("JUN", [False] * 3 + [True]), ("EP300", [None] * 4)],
)
def test_the_factor_decides_what_is_own_and_a_repeat_never_is(found, factor, own):
    named = name_clusters(found, factor=factor)
    assert [each.own for each in named.clusters + named.partners] == own


def test_an_unknown_variant_goes_by_its_group(found):
    odd = word_motif("CGTACCGGTTAGCTACGA")
    clusters = [found.clusters[0], replace(shown(2, odd), group=1), replace(shown(3, odd), group=3)]
    named = name_clusters(replace(found, clusters=clusters), factor="CTCF").clusters
    assert [(c.label, c.own) for c in named[1:]] == [
        ("CTCF variant", True),
        ("unknown motif", False),
    ]


@pytest.mark.parametrize(
    ("factor", "motif", "forms", "labels"),
    [
        ("TCF12", "ACAGCTGCT", ["CACCTGC", "AGCAGCTGCT"], None),
        ("REST", REST, [REST, "TTCAGCACCNNNNNNNNGGACAGCGCC"], ["REST", "REST (spacer +6 bp)"]),
        ("CTCF", CTCF, [CTCF, "ATGACTCAT"], ["CTCF", "CTCF variant"]),
    ],
)
def test_a_cluster_has_the_name_of_its_motif(found, factor, motif, forms, labels):
    clusters = [replace(shown(n, word_motif(w)), lead=1, group=1) for n, w in enumerate(forms, 1)]
    led = replace(found, clusters=clusters, motifs=[shown(1, word_motif(motif))])
    named = name_clusters(led, factor=factor)
    (motif,) = named.motifs
    assert {(without_arrangement(c.label), c.own) for c in named.clusters} == {(motif.label, True)}
    assert labels in (None, [cluster.label for cluster in named.clusters])


def test_the_result_says_whether_the_database_knows_the_factor(found, caplog):
    assert name_clusters(found, factor="REST").database["motifs_of_factor"] == 1
    assert "motifs_of_factor" not in name_clusters(found).database
    assert not caplog.text
    assert name_clusters(found, factor="EP300").database["motifs_of_factor"] == 0
    assert "has no motif of EP300" in caplog.text
