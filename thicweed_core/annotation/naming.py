"""Name clusters by the known motifs that they resemble."""

from dataclasses import replace

from thicweed_core.base.errors import StrPath
from thicweed_core.clustering.result import Clustering
from thicweed_core.motifs.database import DEFAULT_DATABASE, Database, load_database
from thicweed_core.motifs.search import match_motifs


def name_clusters(
    clustering: Clustering,
    database: Database | StrPath = DEFAULT_DATABASE,
    *,
    factor: str = "",
    threads: int = 1,
) -> Clustering:
    """Give each cluster the significant `matches` of its core, or else only the closest.

    `database` is a JASPAR release such as `JASPAR2024` or `JASPAR2026:plants`, or the path of a
    file in MEME or JASPAR format.
    """
    database = database if isinstance(database, Database) else load_database(database)
    found = match_motifs([c.core for c in clustering.clusters], database, max_q=1, threads=threads)
    clusters = [
        replace(cluster, matches=tuple(m for m in matches if m.significant) or matches[:1])
        for cluster, matches in zip(clustering.clusters, found, strict=True)
    ]
    return replace(clustering, clusters=clusters, database=database.record, factor=factor)
