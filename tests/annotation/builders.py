"""Simulated clusterings and tracks, built directly so that no search has to run."""

import numpy as np
import pyBigWig

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.model.result import Cluster, Clustering
from thicweed_core.model.settings import Settings

LENGTH = 150


def ids_at(summits, chrom="chr1"):
    return [f"{chrom}:{summit - LENGTH // 2}-{summit + LENGTH // 2}" for summit in summits]


def make_clustering(ids, labels=1, starts=50, reverse=False, scores=0.0, kinds=(), width=50):
    """By default every window is centred on its summit."""
    rng, count = np.random.default_rng(1), len(ids)
    labels, starts, reverse, scores = (
        np.broadcast_to(column, count).copy() for column in (labels, starts, reverse, scores)
    )
    clusters = []
    for number in range(1, labels.max() + 1):
        probabilities = rng.dirichlet([30] * 4, width)
        start, end = width // 2 - min(7, width // 2), width // 2 + min(7, width // 2)
        probabilities[start:end] = rng.dirichlet([0.15] * 4, end - start)
        motif = Motif(f"cluster_{number}", probabilities, int((labels == number).sum()))
        clusters.append(Cluster(number, motif, start, end, dict(kinds).get(number, "motif"), 0.5))
    sequences = Sequences(ids, np.zeros(count * LENGTH, np.uint8), np.arange(count + 1) * LENGTH)
    settings = Settings(window=width)
    return Clustering(sequences, settings, clusters, labels, starts, reverse, scores, scores * 0)


def write_bigwig(path, chromosomes):
    """Write one value per base; NaN leaves a gap."""
    with pyBigWig.open(str(path), "w") as bigwig:
        bigwig.addHeader([(name, len(values)) for name, values in chromosomes.items()], maxZooms=1)
        for name, values in chromosomes.items():
            if len(known := np.flatnonzero(~np.isnan(values))):
                bigwig.addEntries(name, known.tolist(), values=values[known].tolist(), span=1)
    return path
