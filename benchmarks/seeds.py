"""Whether a plain motif is found on every seed.

Run `python benchmarks/seeds.py FOLDER...` on data sets' folders that the workflow wrote.
"""

import sys
from pathlib import Path

from thicweed_core import cluster
from thicweed_core.model.variants import are_variants

SEEDS = range(1, 6)
LEAST_SHARE, LEAST_ENRICHMENT = 0.05, 4


def missed_motifs(folder: Path) -> list[str]:
    """Each plain motif of one seed that another lacks, with the seeds that lack it."""
    runs = [cluster(folder / "flanks.fa", control=folder / "controls.fa", seed=s) for s in SEEDS]
    motifs = [[m for m in run.clusters + run.partners if m.kind == "motif"] for run in runs]
    peaks, settings, missed = len(runs[0].labels), runs[0].settings, []
    for plain in (motif for found in motifs for motif in found):
        if plain.size >= LEAST_SHARE * peaks and plain.enrichment >= LEAST_ENRICHMENT:
            lacking = [
                seed
                for seed, found in zip(SEEDS, motifs, strict=True)
                if not any(are_variants(plain.profile, m.profile, settings) for m in found)
            ]
            missed += [f"{plain.core.consensus} {plain.size / peaks:.0%} {lacking}"] * bool(lacking)
    return missed


def main() -> None:
    steady = 0
    for folder in map(Path, sys.argv[1:]):
        missed = missed_motifs(folder)
        steady += not missed
        print(
            f"{folder.name:28}", "; ".join(missed) or "every plain motif on every seed", flush=True
        )
    print(f"{steady} of {len(sys.argv[1:])} data sets are steady")


if __name__ == "__main__":
    main()
