"""Compare the scan's p-values, q-values and speed with FIMO's, on each factor's known motif.

python benchmarks/scan.py DATA/{REST_GM12878,CTCF}.fa.gz

A file's name starts with its factor. FIMO must be on PATH.
"""

import argparse
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES, Sequences
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.database import load_database
from thicweed_core.motifs.labels import motifs_of
from thicweed_core.motifs.scanning import composition, scan
from thicweed_core.paper.canonical import MAX_P, MAX_Q

REPORTED_P = 2 * MAX_P  # so that places close to the threshold are seen on both sides


class Best(NamedTuple):
    """Of each sequence's best place; NaN where FIMO reports none."""

    p_values: np.ndarray
    q_values: np.ndarray
    cpu_seconds: float


def fimo_best(motif: Motif, sequences: Sequences) -> Best:
    """Run FIMO with the scan's own background."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        write_meme(folder / "in.meme", [motif])
        write_fasta(folder / "in.fa", list(map(str, range(len(sequences)))), sequences.strings())
        shares = zip(BASES, composition(sequences), strict=True)
        (folder / "bg").write_text("".join(f"{base} {share:.8f}\n" for base, share in shares))
        options = f"--bfile bg --thresh {REPORTED_P} --max-stored-scores 10000000 --oc out"
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        # A FIMO without its HTML templates fails, but only after the table is written.
        command = ["fimo", *options.split(), "in.meme", "in.fa"]
        subprocess.run(command, cwd=folder, capture_output=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        lines = (folder / "out/fimo.tsv").read_text().splitlines()[1:]
    best = np.full((len(sequences), 2), np.nan)
    for cells in (line.split("\t") for line in lines if line and not line.startswith("#")):
        best[int(cells[2])] = np.fmin(best[int(cells[2])], [float(cells[7]), float(cells[8])])
    return Best(best[:, 0], best[:, 1], sum(after[:2]) - sum(before[:2]))


def compare(name: str, motif: Motif, sequences: Sequences) -> list[str]:
    start = time.process_time()
    ours = scan(motif, sequences)
    seconds = time.process_time() - start
    theirs = fimo_best(motif, sequences)
    ratios = np.exp(np.abs(np.log(ours.p_values / theirs.p_values)))[~np.isnan(theirs.p_values)]

    def counts(first: np.ndarray, second: np.ndarray) -> str:
        return " / ".join(f"{passed.sum():,}" for passed in (first, second, first & second))

    return [
        name,
        motif.id,
        f"{len(ratios):,}",
        " / ".join(f"{ratio:.2f}" for ratio in np.quantile(ratios, [0.5, 1])),
        counts(ours.p_values < MAX_P, theirs.p_values < MAX_P),
        counts(ours.q_values < MAX_Q, theirs.q_values < MAX_Q),
        f"{theirs.cpu_seconds / seconds:.0f}",
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="+", type=Path, metavar="FASTA")
    files = parser.parse_args().files
    if not shutil.which("fimo"):
        sys.exit("fimo is not on PATH, so there is nothing to compare with.")
    database = load_database()
    print("| data set | motif | peaks compared | ratio of p-values: median / worst ", end="")
    print(f"| p < {MAX_P}: ours / FIMO / both | q < {MAX_Q}: ours / FIMO / both | times faster |")
    print("|---" * 7 + "|")
    for path in files:
        name = path.name.partition(".")[0]
        if motif := next(iter(motifs_of(name.partition("_")[0], database)), None):
            print(f"| {' | '.join(compare(name, motif, read_fasta(path)))} |", flush=True)
        else:
            print(f"{name} is left out: no known motif has its name.", file=sys.stderr)


if __name__ == "__main__":
    main()
