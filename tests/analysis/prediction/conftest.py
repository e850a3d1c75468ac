import numpy as np
import pytest

from tests.analysis.prediction.planted import SHORT, dna, peaks, put
from thicweed_core import cluster, name_clusters, write_clustering


@pytest.fixture(scope="session")
def found():
    rng = np.random.default_rng(1)
    texts = [*peaks(rng, (600, 300, 200)), "N" * 100, ""]
    clustering = cluster(texts, control=peaks(rng, (0, 0, 1000)), window=30)
    return name_clusters(clustering, factor="CTCF")


@pytest.fixture(scope="session")
def folder(found, tmp_path_factory):
    path = tmp_path_factory.mktemp("fitted")
    write_clustering(found, path, plots=False)
    return path


@pytest.fixture(scope="session")
def stranded():
    """A model of one strand, as for RNA."""
    rng = np.random.default_rng(2)
    texts = [put(dna(rng, 80), SHORT, rng.integers(20, 50)) for _ in range(300)]
    return cluster(texts, reverse_complements=False)
