"""Name the largest clusters of FASTA files, and compare the matches with tomtom's.

python benchmarks/matches.py FASTA...
"""

import argparse
import resource
import shutil
import subprocess
import time
from dataclasses import replace
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from thicweed_core import Motif, cluster
from thicweed_core.annotation.naming import name_clusters
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.database import load_database
from thicweed_core.motifs.search import match_motifs

TOMTOM = ["tomtom", "-no-ssc", "-text", "-dist", "pearson", "-thresh", "1", "-verbosity", "1"]
SHUFFLES = 20


def largest_cores(fasta: Path, most: int) -> list[Motif]:
    clustering = cluster(fasta)
    start = time.process_time()
    clusters = name_clusters(clustering).clusters
    seconds, best, name = time.process_time() - start, clusters[0].match, fasta.name.split(".")[0]
    named = f"{best.name} ({best.family}), q = {best.q_value:.1g}" if best else "unknown"
    print(f"{name}: cluster 1 is {named}; {len(clusters)} clusters named in {seconds:.3f} s")
    motifs = [c.core for c in clusters if c.kind == "motif"]
    return [replace(core, id=f"{name}_{core.id}") for core in motifs[:most]]


def our_table(cores: list[Motif]) -> pd.DataFrame:
    start = time.process_time()
    found = match_motifs(cores, max_q=1)
    print(f"thicweed: {time.process_time() - start:.3f} s for {len(cores)} cores")
    rows = [
        (core.id, match.motif.id, match.p_value, match.offset, match.strand)
        for core, matches in zip(cores, found, strict=True)
        for match in matches
    ]
    return pd.DataFrame(rows, columns=["query", "known", "p", "offset", "strand"])


def tomtoms_table(cores: list[Motif]) -> pd.DataFrame:
    with TemporaryDirectory() as folder:
        write_meme(Path(folder, "query"), cores)
        write_meme(Path(folder, "known"), load_database().motifs)
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        text = subprocess.check_output([*TOMTOM, "query", "known"], cwd=folder, text=True)
    print(f"tomtom: {resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before:.1f} s")
    table = pd.read_csv(StringIO(text), sep="\t", comment="#").iloc[:, [0, 1, 3, 2, 9]]
    table.columns = ["query", "known", "p", "offset", "strand"]
    return table.assign(offset=-table.offset)  # tomtom moves the query, and we the known motif


def compare(ours: pd.DataFrame, theirs: pd.DataFrame) -> None:
    best = [
        t.sort_values("p", kind="stable").groupby("query").known.first() for t in (ours, theirs)
    ]
    print(f"same best match: {(best[0] == best[1]).sum()} of {len(best[0])}")
    for query in best[0].index[best[0] != best[1]]:
        rank = list(ours.known[ours["query"] == query]).index(best[1][query]) + 1
        print(f"  {query}: {best[0][query]}; tomtom's {best[1][query]} is our number {rank}")
    both = ours.merge(theirs, on=["query", "known"])
    placed = (both.offset_x == both.offset_y) & (both.strand_x == both.strand_y)
    print(f"same offset and strand: {placed.sum()} of our {len(ours)} best ten of each core")
    factors = 10 ** np.abs(np.log10(both.p_x / both.p_y))
    for tiny, own in factors.groupby(both.p_y < 1e-8):
        spread = f"median {own.median():.2f}, at most {own.max():.1f}"
        print(
            f"{len(own)} p-values {'under' if tiny else 'over'} 1e-8 differ by a factor: {spread}"
        )


def named_by_chance(cores: list[Motif]) -> None:
    rng = np.random.default_rng(0)
    shuffled = [
        replace(c, probabilities=rng.permutation(c.probabilities)) for c in cores * SHUFFLES
    ]
    named = sum(map(bool, match_motifs(shuffled)))
    print(f"cores with shuffled columns that get a name: {named} of {len(shuffled)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("fasta", type=Path, nargs="+")
    parser.add_argument("--clusters", type=int, default=4, help="of each file")
    arguments = parser.parse_args()
    match_motifs(load_database().motifs[:1])  # fills the caches
    cores = [core for path in arguments.fasta for core in largest_cores(path, arguments.clusters)]
    named_by_chance(cores)
    if shutil.which("tomtom"):
        compare(our_table(cores), tomtoms_table(cores))
    else:
        print("tomtom is not on PATH, so there is no comparison.")


if __name__ == "__main__":
    main()
