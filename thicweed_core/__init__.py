"""Cluster ChIP-seq peaks by sequence architecture. Only the names here are public."""

from importlib import import_module
from typing import TYPE_CHECKING

from thicweed_core.base.errors import InputError as InputError
from thicweed_core.version import __version__ as __version__

if TYPE_CHECKING:
    from thicweed_core.analysis.comparison.api import compare as compare
    from thicweed_core.analysis.comparison.result import Comparison as Comparison
    from thicweed_core.analysis.grammar.api import with_grammar as with_grammar
    from thicweed_core.analysis.prediction.api import scan_sites as scan_sites
    from thicweed_core.analysis.prediction.api import score_alleles as score_alleles
    from thicweed_core.analysis.prediction.applying import apply_model as apply_model
    from thicweed_core.annotation.naming import name_clusters as name_clusters
    from thicweed_core.base.motif import Motif as Motif
    from thicweed_core.finders.api import fcmotif as fcmotif
    from thicweed_core.finders.api import hms as hms
    from thicweed_core.finders.api import posmo as posmo
    from thicweed_core.finders.result import Finding as Finding
    from thicweed_core.finders.result import FoundMotif as FoundMotif
    from thicweed_core.model.api import cluster as cluster
    from thicweed_core.model.api import recluster as recluster
    from thicweed_core.model.result import Cluster as Cluster
    from thicweed_core.model.result import Clustering as Clustering
    from thicweed_core.motifs.match import Match as Match
    from thicweed_core.motifs.search import match_motifs as match_motifs
    from thicweed_core.results.clustering import read_clustering as read_clustering
    from thicweed_core.views.clustering import write_clustering as write_clustering
    from thicweed_core.views.finding import write_finding as write_finding
    from thicweed_core.views.pages.comparison import write_comparison as write_comparison

# Each name is imported on first use, so that every job and command loads only what it needs.
_MODULES = {
    "cluster": "model.api",
    "recluster": "model.api",
    "Cluster": "model.result",
    "Clustering": "model.result",
    "read_clustering": "results.clustering",
    "write_clustering": "views.clustering",
    "apply_model": "analysis.prediction.applying",
    "compare": "analysis.comparison.api",
    "Comparison": "analysis.comparison.result",
    "write_comparison": "views.pages.comparison",
    "scan_sites": "analysis.prediction.api",
    "score_alleles": "analysis.prediction.api",
    "fcmotif": "finders.api",
    "hms": "finders.api",
    "posmo": "finders.api",
    "Finding": "finders.result",
    "FoundMotif": "finders.result",
    "write_finding": "views.finding",
    "Match": "motifs.match",
    "match_motifs": "motifs.search",
    "name_clusters": "annotation.naming",
    "with_grammar": "analysis.grammar.api",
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
