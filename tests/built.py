"""Clusterings that are planted rather than searched for."""

from dataclasses import replace

import numpy as np

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.describe import describe
from thicweed_core.model.result import Cluster, Pair, Sites, motif_id
from thicweed_core.model.settings import Settings
from thicweed_core.model.share import Share

CTCF, REST = "TGGCCACCAGGGGGCGCTA", "TTCAGCACCATGGACAGCGCC"


def planted(sizes, *, leftover=0, kinds=None, **settings):
    """A cluster for each word of `sizes`, with that many members, on alternating strands."""
    rng, texts, groups = np.random.default_rng(0), [], []
    for word, size in sizes.items():
        rows, reverse = len(texts) + np.arange(size), np.arange(size) % 2
        centres = rng.integers(40, 60, size)
        for centre, flip in zip(centres, reverse, strict=True):
            bases, start = rng.choice(list("ACGT"), 100), centre - len(word) // 2
            kept = rng.random(len(word)) < 0.9
            bases[start : start + len(word)][kept] = np.array(list(word))[kept]
            text = "".join(bases)
            texts.append(text[::-1].translate(str.maketrans("ACGT", "TGCA")) if flip else text)
        sites = 2 * np.where(reverse, 99 - centres, centres) + reverse
        groups.append(Aligned(rows, sites, 10.0 * size, (kinds or {}).get(word, "motif")))
    texts += ["".join(rng.choice(list("ACGT"), 100)) for _ in range(leftover)]
    return describe(groups, Sequences.from_strings(texts), Settings(**{"window": 40} | settings))


def described(clustering, *changes, **whole):
    """The clustering with a dict of new fields for each cluster, and new fields of its own."""
    clusters = [replace(c, **new) for c, new in zip(clustering.clusters, changes, strict=True)]
    return replace(clustering, clusters=clusters, **whole)


def with_motifs(clustering, *shares):
    """A found motif for each cluster, named like it, with a site in each of its peaks.

    Their `shares` are by default the clusters' sizes.
    """
    peaks, motifs = len(clustering.labels), []
    shares = shares or [cluster.size / peaks for cluster in clustering.clusters]
    for cluster, share in zip(clustering.clusters, shares, strict=True):
        core = replace(cluster.core, id=motif_id(cluster.number), sites=round(share * peaks))
        figures = {"share": _about(share), "sites_per_peak": 1.0}
        motifs.append(replace(cluster, motif=core, core_start=0, core_end=core.width, **figures))
    rows = np.flatnonzero(clustering.labels)
    numbers = clustering.labels[rows]
    widths = np.array([0, *(motif.core.width for motif in motifs)])[numbers]
    starts = clustering.centres[rows] - widths // 2
    return replace(
        clustering,
        clusters=[replace(cluster, lead=cluster.number) for cluster in clustering.clusters],
        motifs=motifs,
        occurrences=_sites(rows, numbers, starts, starts + widths, clustering.reverse[rows]),
    )


def with_partner(clustering, word, label, gap):
    """A last motif that lies `gap` bases downstream of every site of cluster 1, on its strand."""
    clustering = clustering if clustering.motifs else with_motifs(clustering)
    sites, number = clustering.occurrences, len(clustering.motifs) + 1
    first = sites.subset(sites.motifs == 1)
    size = len(first.rows)
    columns = 0.88 * np.eye(4)[["ACGT".index(base) for base in word]] + 0.03
    partner = replace(
        Cluster(number, Motif(motif_id(number), columns, size), 0, len(word), "motif", 0.5),
        **{"enrichment": 4.0, "label": label, "own": False, "sites_per_peak": 1.0},
        share=_about(size / len(clustering.labels)),
    )
    starts = np.where(first.reverse, first.starts - gap - len(word), first.ends + gap)
    beside = _sites(first.rows, np.full(size, number), starts, starts + len(word), first.reverse)
    spacing = (gap, "downstream", "same", size, 2.0, 1e-30)
    return replace(
        clustering,
        motifs=[*clustering.motifs, partner],
        occurrences=Sites._make(map(np.concatenate, zip(sites, beside, strict=True))),
        pairs=[Pair("motif_1", partner.motif.id, size, size / 2, 1e-9, *spacing)],
    )


def _about(share):
    return Share(share, max(share - 0.05, 0), min(share + 0.05, 1))


def _sites(rows, *columns):
    return Sites(rows, *columns, *(np.full(len(rows), value) for value in (9.0, 0.95, 0.01)))
