"""Whether `thicweed compare` reports changes that are none, finds planted ones, and is quick.

python benchmarks/compare.py trust FASTA...   (each with its strongest peaks first)
python benchmarks/compare.py null
python benchmarks/compare.py repeats FOLDER FOLDER ...   (results, two for each factor and stage)
python benchmarks/compare.py speed FASTA FASTA
"""

import argparse
import logging
import resource
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import thicweed_core as thicweed
from thicweed_core.analysis.comparison.contrasts import SHARE_SPREAD, Design, contrast
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.fasta import read_fasta

WORD = "TTACGTAACGG"  # that is swapped in
MOST = 6000  # peaks that are split in two


def stored(sequences: Sequences, folder: Path) -> Path:
    thicweed.write_clustering(thicweed.cluster(sequences), folder, plots=False)
    return folder


def changes(*folders: Path) -> tuple[list, list]:
    found = thicweed.compare(folders)
    shares, bases = ([r for r in rows if r.q_value < 0.01] for rows in (found.shares, found.bases))
    return shares, bases


def with_word(sequences: Sequences) -> Sequences:
    """WORD in place of the middle of every tenth sequence."""
    texts = sequences.strings()
    for row in range(0, len(texts), 10):
        at = (len(texts[row]) - len(WORD)) // 2
        texts[row] = texts[row][:at] + WORD + texts[row][at + len(WORD) :]
    return Sequences.from_strings(texts, sequences.ids)


def with_flank(folder: Path) -> Sequences:
    """The rarest base put two before the core, in a third of the largest motif's sites."""
    found = thicweed.read_clustering(folder)
    first = next(cluster for cluster in found.clusters if cluster.kind == "motif")
    sequences, rows = found.sequences, found.members(first.number)[::3]
    column, reverse = max(first.core_start - 2, 0), found.reverse[rows]
    base = first.motif.probabilities[column].argmin()
    places = found.starts[rows] + np.where(reverse, found.width - 1 - column, column)
    inside, codes = (places >= 0) & (places < sequences.lengths[rows]), sequences.codes.copy()
    codes[(sequences.offsets[rows] + places)[inside]] = np.where(reverse, 3 - base, base)[inside]
    return Sequences(sequences.ids, codes, sequences.offsets)


def trials(sequences: Sequences, draws: int, scratch: Path) -> Iterator[object]:
    rng, false = np.random.default_rng(1), 0
    for _ in range(draws):
        halves = np.array_split(rng.permutation(len(sequences))[:MOST], 2)
        one, other = (
            stored(sequences.take(np.sort(rows)), scratch / name)
            for rows, name in zip(halves, "ab", strict=True)
        )
        false += any(changes(one, other))
    yield f"{false} of {draws}"
    swapped = stored(with_word(thicweed.read_clustering(other).sequences), scratch / "swapped")
    gains = [row.change for row in changes(one, swapped)[0] if row.dataset == "swapped"]
    yield f"{max(gains):+.1%}" if gains else "missed"
    bases = changes(one, stored(with_flank(other), scratch / "flank"))[1]
    best = min(bases, key=lambda row: row.q_value, default=None)
    yield f"{best.base} at {best.position}, of {len(bases)}" if best else "missed"
    rows = np.sort(rng.permutation(len(sequences))[:MOST])
    whole, third = (sequences.take(part) for part in (rows, rows[: len(rows) // 3]))
    found = changes(stored(whole, scratch / "whole"), stored(third, scratch / "third"))
    yield sum(map(len, found))


def simulated(sides: tuple[int, int], spread: float, after: float, draws: int) -> np.ndarray:
    """P-values by draw, for ten motifs in 3,000 peaks each. The first goes from 30% to `after`."""
    rng, conditions, found = np.random.default_rng(1), np.repeat([0, 1], sides), []
    datasets = np.repeat(np.arange(len(conditions)), 3000)
    blank, shares = 0 * datasets, np.tile([0.3, *np.geomspace(0.03, 0.6, 9)], (2, 1))
    design = Design(
        datasets, conditions[datasets], np.arange(len(blank)), blank, blank, blank[:, None] * 0.0
    )
    shares[1, 0] = after
    for _ in range(draws):
        odds = (shares / (1 - shares))[conditions] * rng.lognormal(0, spread, (len(conditions), 10))
        holds = rng.random((len(datasets), 10)) < (odds / (1 + odds))[datasets]
        found.append(contrast(holds, design, 2).p_value[1, 0])
    return np.array(found)


def null(spread: float = SHARE_SPREAD, draws: int = 100) -> None:
    print("| design | spread | true nulls at p < 0.01 | 30% to 45% | 30% to 60% |\n" + "|---" * 5)
    for sides in [(1, 1), (2, 1), (2, 2), (3, 3)]:
        some, much = (simulated(sides, spread, after, draws) < 0.01 for after in (0.45, 0.6))
        rates = some[:, 1:].mean(), some[:, 0].mean(), much[:, 0].mean()
        print(
            "| {}:{} | {} | {:.1%} | {:.0%} | {:.0%} |".format(*sides, spread, *rates), flush=True
        )


def repeats(folders: list[Path]) -> None:
    found = [thicweed.compare(pair) for pair in zip(folders[::2], folders[1::2], strict=True)]
    for name in ("shares", "bases"):
        changed = sum(any(r.verdict == "changed" for r in getattr(each, name)) for each in found)
        print(f"{changed} of {len(found)} pairs differ in their {name}")


def cpu_seconds(*words: object) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-m", "thicweed_core", *map(str, words), "--quiet"], check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("what", choices=["trust", "null", "repeats", "speed"])
    parser.add_argument("fastas", type=Path, nargs="*")
    parser.add_argument("--draws", type=int, default=4, help="of random halves, for each file")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    if arguments.what in ("null", "repeats"):
        null() if arguments.what == "null" else repeats(arguments.fastas)
        return
    with TemporaryDirectory() as scratch:
        if arguments.what == "speed":
            runs = {Path(scratch, str(i)): path for i, path in enumerate(arguments.fastas)}
            clustering = sum(
                cpu_seconds("cluster", path, "--threads=1", "--out", out)
                for out, path in runs.items()
            )
            comparing = cpu_seconds("compare", *runs, "--out", Path(scratch, "out"))
            ratio = comparing / clustering
            print(f"CPU s: cluster {clustering:.1f}, compare {comparing:.1f}; ratio {ratio:.2f}")
            return
        print(
            "| data | peaks | halves that differ | swapped motif | flank | changes in top third |"
        )
        print("|---" * 6 + "|")
        for path in arguments.fastas:
            sequences = read_fasta(path)
            cells = path.name, len(sequences), *trials(sequences, arguments.draws, Path(scratch))
            print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
