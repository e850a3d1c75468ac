from dataclasses import replace

import numpy as np
import pytest

from tests.paper.builders import AP1, REST, clustering_of
from thicweed_core.motifs.database import load_database
from thicweed_core.paper.canonical import check_canonical


@pytest.fixture(scope="module")
def clustering():
    return clustering_of({REST: 300, AP1: 200}, leftover=100)


def check(clustering, name="mine", factor="REST"):
    return check_canonical(name, factor, clustering, load_database())


def test_a_clean_clustering_leaves_no_site_outside(clustering):
    found = check(clustering)
    assert (found.canonical_clusters, found.inside, found.outside) == ("1", 300, 300)
    assert found.inside_share_q > 0.7
    assert found.outside_share_q < 0.01
    assert found.outside_share_p == pytest.approx(found.chance_share_p, abs=0.02)


def test_sites_in_other_clusters_are_counted(clustering):
    labels = np.where(np.arange(600) < 100, 2, clustering.labels)
    found = check(replace(clustering, labels=labels))
    assert found.outside == 400
    assert found.outside_share_q == pytest.approx(found.inside_share_q / 4, abs=0.04)


@pytest.mark.parametrize(
    ("name", "factor", "motif", "chosen_by"),
    [
        ("mine", "jund", "JUND", "factor"),
        ("JUND_K562", "", "JUND", "factor"),
        ("JUND_K562", "RAD21", "REST", "largest cluster"),
    ],
)
def test_the_motif_is_the_factors_or_else_the_largest_clusters(
    clustering, name, factor, motif, chosen_by
):
    found = check(clustering, name, factor)
    assert (found.motif, found.chosen_by) == (motif, chosen_by)


def test_a_motif_too_short_for_a_threshold_gets_no_share_at_it(clustering):
    short, middling = check(clustering, factor="MXI1"), check(clustering, factor="GATA1")
    assert np.isnan([short.outside_share_q, short.outside_share_p, middling.outside_share_q]).all()
    assert 0 <= middling.outside_share_p < 0.2


def test_with_no_known_motif_nothing_is_claimed():
    found = check(clustering_of({}, leftover=50), factor="RAD21")
    assert found.motif is None
    assert np.isnan(found.outside_share_q)
