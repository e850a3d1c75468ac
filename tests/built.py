"""Clusterings that are planted rather than searched for."""

import numpy as np

from thicweed_core.base.sequences import Sequences
from thicweed_core.clustering.describe import describe
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.settings import Settings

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
        groups.append(Group(rows, sites, 10.0 * size, (kinds or {}).get(word, "motif")))
    texts += ["".join(rng.choice(list("ACGT"), 100)) for _ in range(leftover)]
    return describe(groups, Sequences.from_strings(texts), Settings(**{"window": 40} | settings))
