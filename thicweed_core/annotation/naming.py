"""Name clusters by the known motifs that they resemble."""

import logging
from dataclasses import replace
from itertools import islice

from thicweed_core.annotation.summary import has_share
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
    without_arrangement,
)
from thicweed_core.motifs.match import Match
from thicweed_core.motifs.search import match_motifs

log = logging.getLogger(__name__)

_AND = " + "  # between the two sites of a label


def name_clusters(
    clustering: Clustering,
    database: Database | StrPath = DEFAULT_DATABASE,
    *,
    factor: str = "",
    threads: int = 1,
) -> Clustering:
    """Give each cluster and found motif its `label`, `own` and `matches`.

    `matches` are the core's significant ones, or else only the closest. A cluster takes the name
    and the `own` of the motif that leads it, and adds its own arrangement.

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
    parts = [part for cluster in clustering.clusters for part in cluster.parts]
    everyone = [*clustering.clusters, *parts, *clustering.motifs]
    cores = [cluster.core for cluster in everyone]
    matches = match_motifs(cores, database, max_q=1, threads=threads)
    labels = label_motifs(cores, database, factor=factor)
    named = map(_named, everyone, matches, labels)
    clusters, parts = (list(islice(named, len(each))) for each in (clustering.clusters, parts))
    motifs = [_by_largest(motif, n, parts or clusters) for n, motif in enumerate(named, 1)]
    clusters, parts = ([_as_form(c, motifs, each) for c in each] for each in (clusters, parts))
    clusters = [_by_parts(cluster, parts) for cluster in clusters]
    return replace(clustering, clusters=clusters, motifs=motifs, database=record, factor=factor)


def _named(cluster: Cluster, matches: tuple[Match, ...], label: Label) -> Cluster:
    # Matching weighs a faint column like a fixed one, so it would name a flat logo.
    kept = () if label.text == FLAT else tuple(m for m in matches if m.significant) or matches[:1]
    cluster = replace(cluster, matches=kept)
    is_tested = cluster.lead or has_share(cluster)  # else a flat logo may be mere noise
    if cluster.kind == "motif" or (label.text == FLAT and not is_tested):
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


def _by_largest(motif: Cluster, number: int, clusters: list[Cluster]) -> Cluster:
    """A motif's largest cluster shows the same site, and may be plainer."""
    largest = next((each for each in clusters if each.lead == number), motif)
    is_plainer = (largest.own and not motif.own) or not is_named(motif.label)
    if is_plainer and is_named(largest.label) and _AND not in largest.label:
        return replace(motif, label=largest.label, own=largest.own)
    return motif


def _as_form(cluster: Cluster, motifs: list[Cluster], clusters: list[Cluster]) -> Cluster:
    """With no motif to lead it, a variant too odd to be named goes by the largest of its group."""
    largest = next((each for each in clusters if each.number == cluster.group), cluster)
    leader = motifs[cluster.lead - 1] if cluster.lead else largest
    if cluster.kind != "motif" or leader.kind != "motif":
        return cluster
    if not cluster.lead and (cluster.label != UNKNOWN or not is_named(leader.label)):
        return cluster
    label = _form_of(cluster.label, leader.label, is_largest=cluster is largest)
    return replace(cluster, label=label, own=leader.own)


def _form_of(label: str, leading: str, *, is_largest: bool) -> str:
    """A cluster's label, with the `leading` motif's name for its site."""
    name, sites = without_arrangement(leading), without_arrangement(label).split(_AND)
    if not is_named(leading):
        return label if len(sites) > 1 else leading
    proteins = name.split("/")
    for site in sites:
        if any(a.startswith(b) or b.startswith(a) for a in site.split("/") for b in proteins):
            return leading if _AND in name else label.replace(site, name, 1)
    return leading if is_largest else variant_of(leading)
