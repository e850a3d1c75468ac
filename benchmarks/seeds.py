"""Whether a motif with a share of a tenth is found on every seed, and in any order of the peaks.

Run `python benchmarks/seeds.py FOLDER...` on data sets' folders that the workflow wrote.
"""

import sys
from pathlib import Path

import numpy as np

from thicweed_core import Clustering, cluster
from thicweed_core.io.fasta import read_fasta
from thicweed_core.model.variants import are_variants

TURNS, LEAST_SHARE = range(1, 6), 0.1


def unsteady(runs: list[Clustering]) -> set[str]:
    """The motifs of one run that another lacks."""
    motifs = [[m for m in run.motifs if m.kind == "motif"] for run in runs]
    return {
        plain.core.consensus
        for found in motifs
        for plain in found
        for others in motifs
        if plain.share.estimate >= LEAST_SHARE
        and not any(are_variants(plain.profile, m.profile, runs[0].settings) for m in others)
    }


def main() -> None:
    steady = np.zeros(2, int)
    for folder in map(Path, sys.argv[1:]):
        peaks, control = read_fasta(folder / "flanks.fa"), read_fasta(folder / "controls.fa")
        orders = (np.random.default_rng(turn).permutation(len(peaks)) for turn in TURNS)
        by_seed = unsteady([cluster(peaks, control=control, seed=turn) for turn in TURNS])
        by_order = unsteady([cluster(peaks.take(order), control=control) for order in orders])
        steady += not by_seed, not by_order
        print(
            f"{folder.name:28} by seed: {sorted(by_seed)} by order: {sorted(by_order)}", flush=True
        )
    print(f"Of {len(sys.argv[1:])} data sets, {steady[0]} are steady by seed, {steady[1]} by order")


if __name__ == "__main__":
    main()
