"""Clusters and clusterings with known motifs, made without a search."""

from dataclasses import replace

import numpy as np

from benchmarks.synthetic import word_motif
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.aligned import Aligned
from thicweed_core.model.describe import describe
from thicweed_core.model.settings import Settings
from thicweed_core.motifs.database import load_database

CTCF = "TGGCCACCAGGGGGCGCTA"
REST = "TTCAGCACCATGGACAGCGCC"
WIDE_REST = "TTCAGCACCNNNNNNNNGGACAGCGCC"
AP1 = "GATGACTCATC"
INVENTED = "CGATCGTTCGATACG"
LENGTH = 100


def reverse_complement(word):
    return word[::-1].translate(str.maketrans("ACGT", "TGCA"))


def clustering_of(sizes, *, leftover=0, window=40, database="JASPAR2026", seed=1):
    """`sizes` maps a word to its cluster's size. Words lie mid-sequence, padded with N to shift."""
    rng, blocks, groups = np.random.default_rng(seed), [], []
    for word, size in [*sizes.items(), ("N", leftover)]:
        rows = sum(map(len, blocks)) + np.arange(size)
        matrix = word_motif(word.center(LENGTH, "N"), 0.92)
        blocks.append((rng.random((size, LENGTH, 1)) > matrix.cumsum(axis=1)[:, :3]).sum(axis=2))
        groups.append(Aligned(rows, np.full(size, LENGTH), kind="motif"))
    codes = np.concatenate(blocks).astype(np.uint8)
    ids = list(map(str, range(len(codes))))
    sequences = Sequences(ids, codes.ravel(), LENGTH * np.arange(len(codes) + 1))
    described = describe(groups[:-1], sequences, Settings(window=window))
    return name_clusters(described, load_database(database))


def as_repeats(clustering):
    return replace(clustering, clusters=[replace(c, kind="repeat") for c in clustering.clusters])
