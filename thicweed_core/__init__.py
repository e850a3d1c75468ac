"""Cluster ChIP-seq peaks by sequence architecture. Only the names here are public."""

from thicweed_core.clustering.api import cluster, recluster
from thicweed_core.clustering.result import Cluster, Clustering
from thicweed_core.clustering.store import read_clustering, write_clustering
from thicweed_core.errors import InputError
from thicweed_core.motif import Motif
from thicweed_core.version import __version__

__all__ = [
    "Cluster",
    "Clustering",
    "InputError",
    "Motif",
    "__version__",
    "cluster",
    "read_clustering",
    "recluster",
    "write_clustering",
]
