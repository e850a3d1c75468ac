"""Cluster ChIP-seq peaks by sequence architecture. Only the names here are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from thicweed_core.base.errors import InputError as InputError
from thicweed_core.version import __version__ as __version__

if TYPE_CHECKING:
    from thicweed_core.annotation.naming import name_clusters as name_clusters
    from thicweed_core.base.motif import Motif as Motif
    from thicweed_core.clustering.api import cluster as cluster
    from thicweed_core.clustering.api import recluster as recluster
    from thicweed_core.clustering.result import Cluster as Cluster
    from thicweed_core.clustering.result import Clustering as Clustering
    from thicweed_core.comparison.api import compare as compare
    from thicweed_core.comparison.result import Comparison as Comparison
    from thicweed_core.finders.api import fcmotif as fcmotif
    from thicweed_core.finders.api import hms as hms
    from thicweed_core.finders.api import posmo as posmo
    from thicweed_core.finders.result import Finding as Finding
    from thicweed_core.finders.result import FoundMotif as FoundMotif
    from thicweed_core.motifs.match import Match as Match
    from thicweed_core.motifs.search import match_motifs as match_motifs
    from thicweed_core.outputs.clustering import write_clustering as write_clustering
    from thicweed_core.outputs.finding import write_finding as write_finding
    from thicweed_core.prediction.api import scan_sites as scan_sites
    from thicweed_core.prediction.api import score_alleles as score_alleles
    from thicweed_core.prediction.applying import apply_model as apply_model
    from thicweed_core.report.comparison import write_comparison as write_comparison
    from thicweed_core.stores.clustering import read_clustering as read_clustering

# Each name is imported on first use, so that every job and command loads only what it needs.
_MODULES = {
    "cluster": "clustering.api",
    "recluster": "clustering.api",
    "Cluster": "clustering.result",
    "Clustering": "clustering.result",
    "read_clustering": "stores.clustering",
    "write_clustering": "outputs.clustering",
    "apply_model": "prediction.applying",
    "compare": "comparison.api",
    "Comparison": "comparison.result",
    "write_comparison": "report.comparison",
    "scan_sites": "prediction.api",
    "score_alleles": "prediction.api",
    "fcmotif": "finders.api",
    "hms": "finders.api",
    "posmo": "finders.api",
    "Finding": "finders.result",
    "FoundMotif": "finders.result",
    "write_finding": "outputs.finding",
    "Match": "motifs.match",
    "match_motifs": "motifs.search",
    "name_clusters": "annotation.naming",
    "Motif": "base.motif",
}
__all__ = ["InputError", "__version__"]
__all__ += _MODULES


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted(__all__)
