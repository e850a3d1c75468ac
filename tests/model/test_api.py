"""What holds for every method."""

import numpy as np
import pytest

from tests.model.published.test_search import WORDS, mixture
from thicweed_core import InputError, cluster, recluster
from thicweed_core.base.sequences import decode
from thicweed_core.base.statistics import adjusted_rand
from thicweed_core.model.settings import METHODS
from thicweed_core.sequences.simulated import uniform_noise

pytestmark = pytest.mark.parametrize("method", METHODS)


def test_clusters_are_numbered_by_size_and_match_their_windows(method):
    found = cluster(mixture().sequences, method=method)
    sizes = [c.size for c in found.clusters]
    assert sizes == sorted(sizes, reverse=True) == np.bincount(found.labels)[1:].tolist()
    for c in found.clusters:
        windows = found.aligned(c.number)
        shares = ((windows == 2).sum(axis=0) + 0.5) / ((windows < 4).sum(axis=0) + 2)
        assert c.motif.probabilities[:, 2] == pytest.approx(shares)


def test_ragged_blank_and_masked_sequences_all_get_a_row(method):
    simulated, rng = mixture(), np.random.default_rng(2)
    cuts = rng.integers(25, size=len(simulated.truth))
    texts = [
        text[cut : 100 - cut] for text, cut in zip(simulated.sequences.strings(), cuts, strict=True)
    ]
    texts = [f"NNry{text.lower()}" for text in texts] + ["", "NNNN", "A"]
    found = cluster(texts, method=method, window=30)
    assert len(found.labels) == len(texts)
    assert found.labels[-3:-1].tolist() == [0, 0]
    assert adjusted_rand(found.labels[:-3], simulated.truth) > 0.8


@pytest.mark.parametrize("texts", [["A"], ["ACGTACGTAC"], ["ACGTTGCA" * 5] * 50, ["A" * 30] * 30])
def test_degenerate_input_runs(method, texts):
    found = cluster(texts, method=method)
    assert len(set(found.labels.tolist())) == 1


def aligned_with(words, flipped):
    rng = np.random.default_rng(3)
    texts = [decode(row) for row in uniform_noise(rng, 800, 40)]
    texts = [t[:5] + words[i % 2] + t[5 + len(words[0]) :] for i, t in enumerate(texts)]
    complement = str.maketrans("ACGT", "TGCA")
    return [t[::-1].translate(complement) if flipped(i) else t for i, t in enumerate(texts)]


def test_aligned_input_is_not_shifted(method):
    texts = aligned_with([WORDS[1] + "AT", "AT" + WORDS[1]], lambda i: False)
    found = cluster(texts, method=method, shifts=False, reverse_complements=False)
    assert found.width == 40
    assert not found.starts.any()
    assert not found.reverse.any()
    assert adjusted_rand(found.labels, np.arange(800) % 2) > 0.95


def test_strands_can_be_switched_apart_from_shifts(method):
    texts = aligned_with([WORDS[1]] * 2, lambda i: i % 2)
    either = cluster(texts, method=method, shifts=False)
    assert not either.starts.any()
    assert either.clusters[0].size > 750
    assert adjusted_rand(either.reverse, np.arange(800) % 2) > 0.95
    given = cluster(texts, method=method, reverse_complements=False, window=20)
    assert not given.reverse.any()
    assert adjusted_rand(given.labels, np.arange(800) % 2) > 0.9


def test_the_maximum_is_kept_and_recluster_loses_no_peak(method):
    sequences = mixture().sequences
    assert len(cluster(sequences, method=method, max_clusters=2).clusters) == 2
    found = cluster(sequences, method=method)
    fewer = recluster(found, max_clusters=2)
    assert len(fewer.clusters) == 2
    assert ((fewer.labels > 0) == (found.labels > 0)).all()
    assert all(len(set(fewer.labels[found.members(c.number)])) == 1 for c in found.clusters)


@pytest.mark.parametrize(
    ("texts", "settings", "message"),
    [
        ([], {}, "no sequence has"),
        (["NNN"], {}, "no sequence has"),
        (["ACGE"], {}, "'E' is not a DNA letter"),
        (["ACGT"], {"window": 50}, "smaller window"),
        (["ACGT"], {"window": 4.5}, "whole number"),
        (["ACGT"], {"max_clusters": 0}, "max_clusters is 0"),
        (["ACGT"], {"pseudocount": float("nan")}, "pseudocount"),
        (["ACGT"], {"threads": 0}, "threads is 0"),
    ],
)
def test_bad_input_is_refused(method, texts, settings, message):
    with pytest.raises(InputError, match=message):
        cluster(texts, method=method, **settings)
