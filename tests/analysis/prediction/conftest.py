import numpy as np
import pytest

from tests.analysis.prediction.planted import peaks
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
