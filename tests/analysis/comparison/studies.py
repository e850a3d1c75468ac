"""Simulated experiments, as result folders."""

from typing import NamedTuple

import numpy as np

from thicweed_core import cluster, write_clustering
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.tsv import write_tsv

SITE, OTHER, THIRD = "TGACGTCATCGA", "AGATAAGGCTT", "CCAATCAGCGG"
LENGTH, AT = 100, 44


class Peak(NamedTuple):
    id: str
    text: str
    strength: float


def peaks(count, seed, *, share=0.6, gc=0.5):
    """`share` and `gc` are numbers, or have an entry for each peak. The first is the strongest."""
    rng, made = np.random.default_rng(seed), []
    for row, (chance, strong) in enumerate(np.broadcast(share, gc + np.zeros(count))):
        text = "".join(rng.choice(list("ACGT"), LENGTH, p=np.abs([1, 0, 0, 1] - strong) / 2))
        peak = Peak(f"chr{seed}:{1000 * row}-{1000 * row + LENGTH}", text, float(count - row))
        made.append(put(peak, blurred(SITE, rng)) if rng.random() < chance else peak)
    return made


def blurred(word, rng):
    return "".join(base if rng.random() < 0.94 else rng.choice(list("ACGT")) for base in word)


def put(peak, word, at=AT):
    return peak._replace(text=peak.text[:at] + word + peak.text[at + len(word) :])


def put_aside(peak, word):
    """Upstream of where the site lies, at no fixed distance."""
    return put(peak, word, int(peak.strength) % 30)


def result(folder, rows, *, strengths=True, **settings):
    ids, texts, values = zip(*rows, strict=True)
    found = cluster(Sequences.from_strings(texts, ids), **settings)
    write_clustering(found, folder, plots=False)
    if strengths:
        table = {"file": ["a"] * len(ids), "status": ["kept"] * len(ids)}
        write_tsv(folder / "peaks.tsv", table | {"strength": values, "id": ids})
    return folder


def cluster_of(comparison, word):
    back = word[::-1].translate(str.maketrans("ACGT", "TGCA"))
    fits = (
        c for c in comparison.clusters if any(w[2:-2] in c.core.consensus for w in (word, back))
    )
    return min(fits, key=lambda cluster: cluster.core.width)


def changes(comparison):
    return [row for row in comparison.shares + comparison.bases if row.q_value < 0.01]
