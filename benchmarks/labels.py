"""Judge labels on motifs that they were not developed on, and on motifs of nothing.

python benchmarks/labels.py [--seed S] [--show]
"""

import argparse
import json
import re
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import pairwise

import numpy as np
from synthetic import word_motif

from thicweed_core.base.motif import Motif
from thicweed_core.motifs import jaspar
from thicweed_core.motifs.database import Database, load_database
from thicweed_core.motifs.kin import is_under
from thicweed_core.motifs.labels import is_named, label_motifs, motifs_of, without_arrangement
from thicweed_core.motifs.proteins import Proteins, key_of

SAMPLES, SITES, NOISE, FOLDS = 300, 200, 0.15, 10
# The main motif that a neural network learnt from each factor's ChIP-seq peaks.
LEARNT = """
    SELECT TF_NAME, MATRIX_DATA FROM DL_PROFILE_SUMMARY JOIN DL_MATRIX
    ON MOTIF_ID = PRIMARY_MOTIF_ID WHERE MATRIX_TYPE = 'PFM'
"""

Case = tuple[str, str]  # the outcome, and a line about it


def sampled(rng: np.random.Generator, columns: np.ndarray) -> Motif:
    """The logo of some sites and some background, on either strand, less up to a column a side."""
    trimmed = columns[rng.integers(2) : len(columns) - rng.integers(2)]
    mixed = (1 - NOISE) * trimmed + NOISE / 4
    motif = Motif.from_counts("sample", rng.multinomial(SITES, mixed).astype(float))
    return motif.reverse_complement() if rng.random() < 0.5 else motif


def verdict(label: str, factor: str, proteins: Proteins) -> str:
    if not is_named(label):
        return "unknown"
    stems = [key_of(name) for name in re.split(r"/| \+ ", without_arrangement(label))]
    if any(is_under(key_of(factor), stem) for stem in stems):
        return "the factor or its stem"
    families = {f for key, f in proteins.family.items() if any(is_under(key, s) for s in stems)}
    return "its family" if proteins.family.get(key_of(factor)) in families - {""} else "another"


def plain(rng: np.random.Generator, database: Database) -> list[Motif]:
    motifs = [motif for motif in database.motifs if "::" not in motif.name]
    return [motifs[index] for index in rng.permutation(len(motifs))[:SAMPLES]]


def learnt_motifs(database: Database) -> list[Motif]:
    with closing(sqlite3.connect(jaspar.release_files()["2026"])) as file:
        rows = file.execute(LEARNT).fetchall()
    counts = ((name, [row.split() for row in json.loads(data).values()]) for name, data in rows)
    motifs = (Motif.from_counts(name, np.array(each, float).T, name) for name, each in counts)
    return [motif for motif in motifs if motifs_of(motif.name, database)]


def named(queries: list[tuple[str, Motif]], database: Database, all: Database) -> Iterator[Case]:
    proteins, labels = Proteins.of(all), label_motifs([motif for _, motif in queries], database)
    for (factor, motif), label in zip(queries, labels, strict=True):
        yield verdict(label.text, factor, proteins), f"{factor} {motif.consensus}: {label.text}"


def held_out(queries: list[tuple[str, Motif]], database: Database) -> Iterator[Case]:
    for fold in (queries[first::FOLDS] for first in range(FOLDS)):
        hidden = {key_of(factor) for factor, _ in fold}
        kept = [i for i, m in enumerate(database.motifs) if key_of(m.name) not in hidden]
        motifs, families = [database.motifs[i] for i in kept], [database.families[i] for i in kept]
        yield from named(fold, replace(database, motifs=motifs, families=families), database)


def owned(queries: list[tuple[str, Motif]], database: Database) -> Iterator[Case]:
    for factor, motif in queries:
        (label,) = label_motifs([motif], database, factor=factor)
        yield "own" if label.own else "not own", f"{factor} {motif.consensus}: {label.text}"


def of_nothing(motifs: list[Motif], database: Database) -> Iterator[Case]:
    for motif, label in zip(motifs, label_motifs(motifs, database), strict=True):
        yield "named" if is_named(label.text) else "unknown", f"{motif.consensus}: {label.text}"


def trials(rng: np.random.Generator, source: str) -> dict[str, Iterator[Case]]:
    database = load_database(source)
    family, known = Proteins.of(database).family, plain(rng, database)
    noisy = [(motif.name, sampled(rng, motif.probabilities)) for motif in known]
    swapped = [
        (other, motif)
        for (factor, motif), (other, _) in pairwise(noisy)
        if family[key_of(factor)] != family[key_of(other)] or not family[key_of(other)]
    ]
    shuffled = [sampled(rng, rng.permutation(motif.probabilities)) for motif in known]
    words = ["".join(rng.choice(list("ACGT"), rng.integers(10, 21))) for _ in known]
    found = {
        "noisy samples": named(noisy, database, database),
        "the same, with the factor held out": held_out(noisy, database),
        "the same, given their factor": owned(noisy, database),
        "the same, given a factor of another family": owned(swapped, database),
        "shuffled columns": of_nothing(shuffled, database),
        "the same, given the factor that they were shuffled from": owned(
            [(motif.name, each) for motif, each in zip(known, shuffled, strict=True)], database
        ),
        "random words": of_nothing([Motif(w, word_motif(w), SITES) for w in words], database),
    }
    if source.endswith("vertebrates"):
        learnt = [(motif.name, motif) for motif in learnt_motifs(database)]
        found["motifs learnt from ChIP-seq"] = named(learnt, database, database)
        found["those, given their factor"] = owned(learnt, database)
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--seed", type=int, default=1, help="of the samples")
    parser.add_argument("--show", action="store_true", help="print every case too")
    options = parser.parse_args()
    for source in ("JASPAR2026:vertebrates", "JASPAR2026:fungi"):
        for title, trial in trials(np.random.default_rng(options.seed), source).items():
            cases = list(trial)
            counts = Counter(outcome for outcome, _ in cases).most_common()
            shares = ", ".join(f"{outcome} {n / len(cases):.0%}" for outcome, n in counts)
            print(f"{source}, {title} ({len(cases)}): {shares}")
            for outcome, line in sorted(cases) * options.show:
                print(f"  {title}: {outcome}: {line}")


if __name__ == "__main__":
    main()
