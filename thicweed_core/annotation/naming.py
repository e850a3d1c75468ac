"""Name clusters by the known motifs that they resemble."""

import logging
from dataclasses import replace

from thicweed_core.base.errors import StrPath
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.motifs.database import DEFAULT_DATABASE, Database, load_database
from thicweed_core.motifs.labels import (
    FLAT,
    UNKNOWN,
    Label,
    is_named,
    label_motifs,
    motifs_of,
    variant_of,
)
from thicweed_core.motifs.match import Match
from thicweed_core.motifs.search import match_motifs

log = logging.getLogger(__name__)


def name_clusters(
    clustering: Clustering,
    database: Database | StrPath = DEFAULT_DATABASE,
    *,
    factor: str = "",
    threads: int = 1,
) -> Clustering:
    """Give each cluster and found motif its `label`, `own` and `matches`.

    `matches` are the core's significant ones, or else only the closest.

    Args:
        clustering: What `cluster`, `recluster` or `read_clustering` gave.
        database: A JASPAR release such as `JASPAR2026:plants`, a motif file, or `none`.
        factor: The immunoprecipitated protein, in any usual spelling. Without it, or without a
            motif of it in the database, `own` is None.
        threads: How many to use.
    """
    database = database if isinstance(database, Database) else load_database(database)
    record = dict(database.record)
    if factor and database.motifs:
        record["motifs_of_factor"] = len(motifs_of(factor, database))
    if record.get("motifs_of_factor") == 0:
        log.warning("%s has no motif of %s to mark as its own.", record.get("name"), factor)
    everyone = [*clustering.clusters, *clustering.motifs]
    cores = [cluster.core for cluster in everyone]
    matches = match_motifs(cores, database, max_q=1, threads=threads)
    labels = label_motifs(cores, database, factor=factor)
    named = [_named(*each) for each in zip(everyone, matches, labels, strict=True)]
    count = len(clustering.clusters)
    if parts := [part for cluster in clustering.clusters for part in cluster.parts]:
        first = replace(clustering, clusters=parts, motifs=[])
        parts = name_clusters(first, database, factor=factor, threads=threads).clusters
    return replace(
        clustering,
        clusters=[_by_parts(_as_variant(c, named[:count]), parts) for c in named[:count]],
        motifs=named[count:],
        database=record,
        factor=factor,
    )


def _named(cluster: Cluster, matches: tuple[Match, ...], label: Label) -> Cluster:
    # Matching weighs a faint column like a fixed one, so it would name a flat logo.
    kept = () if label.text == FLAT else tuple(m for m in matches if m.significant) or matches[:1]
    cluster = replace(cluster, matches=kept)
    if cluster.kind == "motif" or label.text == FLAT:
        return replace(cluster, label=label.text, own=label.own)
    # A repeat holds many a short word by chance, so it is never the factor's own site.
    return replace(cluster, label=cluster.kind, own=None if label.own is None else False)


def _by_parts(cluster: Cluster, named: list[Cluster]) -> Cluster:
    """A merged cluster takes its `named` parts, and is the factor's own only if they all are."""
    numbers = {part.number for part in cluster.parts}
    parts = tuple(part for part in named if part.number in numbers)
    if not parts or cluster.own is None:
        return replace(cluster, parts=parts)
    return replace(cluster, parts=parts, own=all(part.own for part in parts))


def _as_variant(cluster: Cluster, clusters: list[Cluster]) -> Cluster:
    """A variant too odd to be named by itself goes by the largest of its group."""
    largest = next((each for each in clusters if each.number == cluster.group), cluster)
    if cluster.label != UNKNOWN or largest.kind != "motif" or not is_named(largest.label):
        return cluster
    return replace(cluster, label=variant_of(largest.label), own=largest.own)
