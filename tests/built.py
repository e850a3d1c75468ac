"""Clusterings that are planted rather than searched for."""

from dataclasses import replace

import numpy as np

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.describe import describe
from thicweed_core.model.result import Cluster, Occurrences, Pair
from thicweed_core.model.settings import Settings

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


def with_partner(clustering, word, label, gap):
    """A partner that lies `gap` bases downstream of every site of cluster 1, on its strand."""
    rows = clustering.members(1)
    columns = 0.88 * np.eye(4)[["ACGT".index(base) for base in word]] + 0.03
    motif = Motif("partner_1", columns, len(rows))
    partner = Cluster(1, motif, 0, len(word), "motif", 0.5, enrichment=4.0, label=label, own=False)
    reverse = np.tile(clustering.reverse[rows], 2)
    beside = np.where(clustering.reverse[rows], 40 - gap - len(word), 55 + gap)
    starts = np.concatenate([np.full(len(rows), 40), beside])
    sites = Occurrences(
        np.tile(rows, 2),
        np.repeat(["cluster_1", "partner_1"], len(rows)),
        starts,
        starts + np.repeat([15, len(word)], len(rows)),
        reverse,
        np.full(len(starts), 9.0),
        np.full(len(starts), 0.01),
    )
    spacing = (gap, "downstream", "same", len(rows), 2.0, 1e-30)
    pair = Pair("cluster_1", "partner_1", len(rows), len(rows) / 2, 1e-9, *spacing)
    return replace(clustering, partners=[partner], occurrences=sites, pairs=[pair])
