"""CPU time and disk of the whole workflow on real sequences, beside another checkout.

Run `python benchmarks/workflow.py GENOME FASTA... --other CHECKOUT`. Each FASTA file becomes a data
set: its sequences are set into pieces of the genome, under three simulated tracks, one of them with
a value for each base. Each checkout runs with its own defaults, after a small run that compiles its
code and indexes the genome.

`--plan N` times a dry run of N data sets instead. Its memory is the most so far.
"""

import argparse
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import cycle, islice
from pathlib import Path

import numpy as np
import pyBigWig

from thicweed_core.io.fasta import read_fasta
from thicweed_core.io.text import numbered_lines

CHECKOUT = Path(__file__).resolve().parents[1]
LOCUS, WINDOW = 2_400, 150  # bases around each summit, and those of them kept free of repeats
CHROMOSOMES, GENES = 10, 70_000
STEPS = {"dnase": 20, "nucleosome": 10, "phastcons": 1}
CONSERVED = 300  # bases each side of a summit that have a score, which is more than a panel reads


def write_study(folder: Path, genome: Path, files: list[Path]) -> None:
    sets = [read_fasta(path).strings() for path in files]
    rng, peaks = np.random.default_rng(1), [text for texts in sets for text in texts]
    each, order = -(-len(peaks) // CHROMOSOMES), rng.permutation(len(peaks))
    names = [f"chr{number + 1}" for number in range(CHROMOSOMES)]
    write_genome(folder / "genome.fa", genome, [peaks[i] for i in np.argsort(order)], names, each)
    places = ((names[at // each], LOCUS * (at % each) + LOCUS // 2) for at in order.tolist())
    sheets = {"study": "name\tpeaks\n", "warm_up": "name\tpeaks\n"}
    for number, (path, texts) in enumerate(zip(files, sets, strict=True), 1):
        lines = [
            f"{chrom}\t{at - 150}\t{at + 150}\t.\t0\t.\t{strength}\t-1\t-1\t150\n"
            for strength, (chrom, at) in zip(range(len(texts), 0, -1), places, strict=False)
        ]
        for sheet, size in (("study", None), ("warm_up", 500))[: 1 + (number == 1)]:
            (folder / f"{sheet}_{number}.narrowPeak").write_text("".join(lines[:size]))
            sheets[sheet] += f"{path.name.partition('.')[0]}\t{sheet}_{number}.narrowPeak\n"
    for sheet, text in sheets.items():
        (folder / f"{sheet}.tsv").write_text(text)
    starts = rng.integers(LOCUS * each - 1000, size=GENES).tolist()
    genes = (
        f"0\tg{i}\t{names[i % CHROMOSOMES]}\t{'+-'[i % 3 > 1]}\t{at}\t{at + 900}\t{at}\t{at + 900}"
        f"\t1\t{at},\t{at + 900},\t0\tg{i}\tcmpl\tcmpl\t0,\n"
        for i, at in enumerate(starts)
    )
    (folder / "refGene.txt").write_text("".join(genes))
    for kind in STEPS:
        write_track(folder / f"{kind}.bw", names, each, rng)
    tracks = "".join(f"{kind}\t{kind}.bw\t{kind}\n" for kind in STEPS)
    (folder / "tracks.tsv").write_text(f"name\tsource\tkind\n{tracks}")


def write_genome(path: Path, real: Path, peaks: list[str], names: list[str], each: int) -> None:
    """Each locus is a piece of real DNA, with a peak's sequence at its repeat-free middle."""
    dna = "".join(line for _, line in numbered_lines(real) if line[:1] != ">").replace("N", "")
    pieces = (dna[start : start + LOCUS] for start in range(0, len(dna) - LOCUS, LOCUS // 4))
    free = (piece for piece in pieces if piece[(LOCUS - WINDOW) // 2 :][:WINDOW].isupper())
    loci = []
    for piece, peak in islice(zip(cycle(free), cycle(peaks)), each * len(names)):
        at = LOCUS // 2 - len(peak) // 2
        loci.append(piece[:at] + peak + piece[at + len(peak) :])
    with path.open("w") as genome:
        for number, name in enumerate(names):
            genome.write(f">{name}\n")
            genome.writelines(f"{locus}\n" for locus in loci[number * each : (number + 1) * each])


def write_track(path: Path, names: list[str], loci: int, rng: np.random.Generator) -> None:
    step = STEPS[path.stem]
    bump = 1 + 4 * np.exp(-((np.arange(-LOCUS // 2, LOCUS // 2, step) / 200) ** 2))
    with pyBigWig.open(str(path), "w") as track:
        track.addHeader([(name, LOCUS * loci) for name in names])
        for name in names:
            if step > 1:
                values = rng.gamma(2, 0.5, (loci, len(bump))) * bump
                track.addEntries(name, 0, values=values.round(2).ravel(), span=step, step=step)
                continue
            starts = (
                LOCUS * np.arange(loci)[:, None] + LOCUS // 2 + np.arange(-CONSERVED, CONSERVED)
            )
            values = rng.beta(0.3, 1, starts.size).round(3)
            track.addEntries(name, starts.ravel(), values=values, span=1)


def snakemake(checkout: Path, folder: Path, *words: object) -> float:
    """The CPU seconds of a run with all its jobs, on one core."""
    folder.mkdir(exist_ok=True)
    environment = os.environ | {
        "PYTHONPATH": str(checkout),
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(folder.parent / "bytecode"),
    }
    command = [sys.executable, "-m", "snakemake", "--snakefile", checkout / "Snakefile"]
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    with (folder / "output.txt").open("w") as output:
        words = (*command, "--cores", 1, *words)
        options = {"cwd": folder, "env": environment, "stdout": output, "stderr": output}
        if subprocess.run(list(map(str, words)), **options).returncode:
            sys.exit((folder / "output.txt").read_text()[-3000:])
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def config(data: Path, sheet: Path) -> list[str]:
    files = {
        "genome": "genome.fa",
        "genes": "refGene.txt",
        "tracks": "tracks.tsv",
        "cache": "cache",
    }
    return ["--config", f"datasets={sheet}", *(f"{k}={data / name}" for k, name in files.items())]


def compare(checkouts: dict[Path, Path], data: Path, rounds: int, *settings: str) -> list[float]:
    """Each checkout's median cost, in its folder. They take turns, as a machine's pace drifts."""
    runs: dict[Path, list[float]] = {folder: [] for folder in checkouts}
    for sheet in ("warm_up", *["study"] * rounds):
        for folder, checkout in checkouts.items():
            shutil.rmtree(folder, ignore_errors=True)
            words = (*config(data, data / f"{sheet}.tsv"), *settings)
            runs[folder].append(snakemake(checkout, folder, *words))
    return [summarise(folder, seconds[1:]) for folder, seconds in runs.items()]


def summarise(folder: Path, runs: list[float]) -> float:
    """Print and return the median. The split by rule is that of the last run."""
    seconds = float(np.median(runs))
    files = {path.stat().st_ino: path for path in folder.glob("results/**/*") if path.is_file()}
    megabytes = sum(path.stat().st_size for path in files.values()) / 1e6
    count = len(list(folder.glob("results/*/summary.json")))
    each = f"{seconds / count:5.1f} s and {megabytes / count:4.0f} MB a data set"
    print(f"{folder.name:24}{np.round(runs, 1)} s of CPU: {each}", flush=True)
    if by_rule := seconds_by_rule(folder / "results"):
        by_rule["Snakemake and shared imports"] = runs[-1] - by_rule.total()
        print("    " + ", ".join(f"{rule} {cost:.1f}" for rule, cost in by_rule.most_common()))
    return seconds


def seconds_by_rule(results: Path) -> Counter:
    seconds = Counter()
    for log in results.glob("**/logs/*.log"):
        for cost in re.findall(r"Took ([\d.]+) s of CPU", log.read_text()):
            seconds[re.sub("^signal_.*", "signal", log.stem)] += float(cost)
    return seconds


def plan(checkout: Path, count: int, data: Path, folder: Path) -> None:
    rows = (f"simulated_{n}\t{data}/warm_up_1.narrowPeak\tCTCF\tsimulated\n" for n in range(count))
    folder.mkdir(exist_ok=True)
    (sheet := folder / "sheet.tsv").write_text("name\tpeaks\tfactor\tcell\n" + "".join(rows))
    snakemake(checkout, folder, "--dry-run", *config(data, data / "warm_up.tsv"))
    seconds = snakemake(checkout, folder, "--dry-run", *config(data, sheet))
    jobs = re.findall(r"(?m)^total +(\d+)", (folder / "output.txt").read_text())[0]
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"{folder.name}: {jobs} jobs, {seconds:.0f} s of CPU, {megabytes:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("genome", type=Path, help="soft-masked FASTA, of 50 Mb or more")
    parser.add_argument("fasta", type=Path, nargs="+", help="a data set's sequences")
    parser.add_argument("--other", type=Path, help="a checkout to compare with")
    parser.add_argument("--rounds", type=int, default=3, help="of which the median is taken")
    parser.add_argument("--plan", type=int, metavar="N", help="time a dry run of N data sets")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep or reuse the study here")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.keep or Path(scratch)).absolute()
        if not (data := work / "data").exists():
            data.mkdir(parents=True)
            write_study(data, arguments.genome, arguments.fasta)
        if arguments.plan:
            plan(CHECKOUT, arguments.plan, data, work / "this_dry_run")
            if arguments.other:
                plan(arguments.other.absolute(), arguments.plan, data, work / "other_dry_run")
            return
        for name, settings in (("", ()), ("_without_pictures", ("pictures=false",))):
            checkouts = {work / f"this{name}": CHECKOUT}
            if arguments.other:
                checkouts[work / f"other{name}"] = arguments.other.absolute()
            ours, *others = compare(checkouts, data, arguments.rounds, *settings)
            for other in others:
                print(f"    This checkout is {other / ours:.2f} times cheaper.")


if __name__ == "__main__":
    main()
