"""POSMO, HMS and FCmotif: their ranks on real peaks, and their speed beside the authors' programs.

    python benchmarks/finders.py ranks FASTA=FACTOR ...
    python benchmarks/finders.py peers FASTA
    python benchmarks/finders.py scale

Times are CPU seconds of whole commands on one thread, start-up included, with compiled code
cached. `peers` uses posmo, clusterwd and hms if they are on PATH; hms needs its theta*.txt files
beside it.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from synthetic import genomic_noise, word_motif

from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import Sequences
from thicweed_core.finders.settings import LABELS
from thicweed_core.io.fasta import read_fasta, write_fasta
from thicweed_core.io.motifs.meme import read_meme
from thicweed_core.motifs.database import Database, load_database
from thicweed_core.motifs.search import match_motifs
from thicweed_core.sequences.simulated import planted

WORDS = ("TGGCCACCAGGGGGCGC", "TTCAGCACCATGGACAGC", "GTCACGTGAC", "ATGACTCAT", "TGTTTACTTA")
HMS_WIDTH, HMS_CHAINS, HMS_ITERATIONS = 15, 20, 50


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(folder: Path, *command: object, check: bool = True) -> Cost:
    one_thread = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    words = list(map(str, command))
    with subprocess.Popen(words, cwd=folder, env=one_thread, stdout=subprocess.DEVNULL) as child:
        _, status, usage = os.wait4(child.pid, 0)
    if check and status:
        sys.exit(f"{' '.join(words)} failed.")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def find(folder: Path, fasta: Path, method: str, *options: object) -> tuple[list[Motif], Cost]:
    command = (sys.executable, "-m", "thicweed_core", "find", fasta, "--method", method, "--quiet")
    bare = ("--threads", 1, "--no-plots", "--motif-database", "none", "--out", "out")
    cost = measure(folder, *command, *bare, *options)
    return read_meme(folder / "out/motifs.meme"), cost


def save(path: Path, sequences: Sequences) -> Path:
    write_fasta(path, sequences.ids, sequences.strings())
    return path


def simulated(count: int, length: int, share: float, seed: int = 1) -> Sequences:
    """`share` of the sequences hold the first word, and half as many again each further one."""
    rng = np.random.default_rng(seed)
    motifs = [word_motif(word, 0.88) for word in WORDS]
    shares = [share / 2**rank for rank in range(len(WORDS))]
    return planted(rng, genomic_noise(rng, count, length), motifs, shares).sequences


def compile_kernels(folder: Path) -> None:
    fasta = save(folder / "small.fa", simulated(500, 100, 0.5))
    for method in LABELS:
        find(folder, fasta, method)


def ranks(folder: Path, pairs: list[str]) -> None:
    """A motif is the factor's if it matches, at q < 0.05, a JASPAR motif with its name."""
    from thicweed_core.base.kernels.shuffling import shuffled

    database = load_database()
    print("| data set | method | rank | first motif | motifs | in shuffles | CPU s |")
    print("|---|---|---|---|---|---|---|")
    for pair in pairs:
        path, factor = pair.rsplit("=", 1)
        noise = save(folder / "noise.fa", shuffled(read_fasta(path), np.random.default_rng(0)))
        for method, label in LABELS.items():
            motifs, cost = find(folder, Path(path).resolve(), method)
            matches = match_motifs(motifs, database, most=len(database.motifs))
            own = [any(factor.upper() in match.name.upper() for match in each) for each in matches]
            cells = (
                Path(path).name.split(".")[0],
                label,
                own.index(True) + 1 if any(own) else "miss",
                motifs[0].consensus.strip("N") if motifs else "",
                len(motifs),
                len(find(folder, noise, method)[0]),
                f"{cost.seconds:.1f}",
            )
            print("|", " | ".join(map(str, cells)), "|", flush=True)


def their_posmo(folder: Path, fasta: Path) -> tuple[Motif, float]:
    """Both programs exit with 1 when they succeed."""
    profile = ("posmo", 5000, "1" * 8, fasta.name, 1.6, 2.5, 20, 200)
    join = (
        "clusterwd",
        f"context.{fasta.name}.{'1' * 8}.txt",
        "out.pwm",
        "simi.txt",
        0.88,
        10,
        2,
        10,
    )
    seconds = sum(measure(folder, *command, check=False).seconds for command in (profile, join))
    return largest_cluster(folder / "out.pwm"), seconds


def their_hms(folder: Path, fasta: Path) -> tuple[Motif, float]:
    for background in Path(shutil.which("hms") or "").resolve().parent.glob("theta*.txt"):
        shutil.copy(background, folder)
    (folder / "summits.txt").write_text("".join(f"{n // 2}\n" for n in read_fasta(fasta).lengths))
    options = (
        f"-w {HMS_WIDTH} -dna 4 -iteration {HMS_ITERATIONS} -chain {HMS_CHAINS} -seqprop -0.1 "
        "-strand 2 -peaklocation summits.txt -t_dof 3 -dep 2"
    )
    cost = measure(folder, "hms", "-i", fasta.name, *options.split(), check=False)
    return Motif.from_counts("theirs", np.loadtxt(folder / "thetafinal.txt").T), cost.seconds


def largest_cluster(path: Path) -> Motif:
    """A record of clusterwd is a title, a row of entropies, and the counts of A, C, G and T."""
    records = [text.splitlines() for text in path.read_text().split("LevelID")[1:]]
    counts = max((np.loadtxt(lines[2:6]).T for lines in records), key=np.sum)
    motif = Motif.from_counts("theirs", counts)
    informative = np.flatnonzero(motif.information > 0.25)
    return motif.trimmed(informative[0], informative[-1] + 1)


def peers(folder: Path, source: Path) -> None:
    """HMS gets the authors' task: one motif of one width, with as many chains and iterations."""
    same_task = ["--min-width", HMS_WIDTH, "--max-width", HMS_WIDTH, "--max-motifs", 1]
    same_task += ["--chains", HMS_CHAINS, "--iterations", HMS_ITERATIONS]
    sequences, known = read_fasta(source), load_database()
    print("| method | sequences | ours | theirs | same motif | ours, s | theirs, s | ratio |")
    print("|---|---|---|---|---|---|---|---|")
    for method, count, programs, theirs, options in (
        ("posmo", 5000, ("posmo", "clusterwd"), their_posmo, []),
        ("hms", 500, ("hms",), their_hms, same_task),
    ):
        fasta = save(folder / "in.fa", sequences.take(np.arange(min(count, len(sequences)))))
        motifs, cost = find(folder, fasta, method, *options)
        cells = [LABELS[method], min(count, len(sequences)), motifs[0].consensus.strip("N")]
        if all(map(shutil.which, programs)):
            motif, seconds = theirs(folder, fasta)
            # Among JASPAR's motifs, theirs must be a significant match to ours.
            both = Database([motif, *known.motifs], ["", *known.families], {})
            matches = match_motifs(motifs[:1], both, most=len(both.motifs))[0]
            same = "yes" if any(match.motif.id == motif.id for match in matches) else "no"
            cells += [motif.consensus.strip("N"), same, f"{cost.seconds:.1f}", f"{seconds:.1f}"]
            cells.append(f"{seconds / cost.seconds:.0f}")
        else:
            cells += [f"{' or '.join(programs)} is not on PATH", "", f"{cost.seconds:.1f}", "", ""]
        print("|", " | ".join(map(str, cells)), "|", flush=True)


def scale(folder: Path) -> None:
    """FCmotif at the size of its paper's largest set: 40,000 peaks, and two flanks for each."""
    peaks = save(folder / "peaks.fa", simulated(40_000, 200, 0.5))
    flanks = save(folder / "flanks.fa", simulated(80_000, 500, 0, seed=2))
    for name, options in (("2 x 500 bp controls", ["--control", flanks]), ("shuffles", [])):
        motifs, cost = find(folder, peaks, "fcmotif", *options)
        print(f"FCmotif, 40,000 x 200 bp, simulated, against {name}:", end=" ")
        print(f"{cost.seconds:.1f} s, {cost.megabytes:.0f} MB;", *(m.consensus for m in motifs))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parts = parser.add_subparsers(dest="part", required=True)
    parts.add_parser("ranks").add_argument("pairs", nargs="+", metavar="FASTA=FACTOR")
    parts.add_parser("peers").add_argument("fasta", type=Path)
    parts.add_parser("scale")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        compile_kernels(folder := Path(name))
        if arguments.part == "ranks":
            ranks(folder, arguments.pairs)
        elif arguments.part == "peers":
            peers(folder, arguments.fasta)
        else:
            scale(folder)


if __name__ == "__main__":
    main()
