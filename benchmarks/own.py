"""Count the data sets of a finished workflow whose factor has a known motif and an own site.

python benchmarks/own.py RESULTS
"""

import argparse
from functools import cache
from pathlib import Path

from thicweed_core.annotation.summary import answer_of, name_of
from thicweed_core.io.tsv import read_tsv
from thicweed_core.motifs.database import load_database
from thicweed_core.motifs.labels import motifs_of
from thicweed_core.results.clustering import read_clustering

database = cache(load_database)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("results", type=Path, help="the workflow's results folder")
    tables = sorted(parser.parse_args().results.rglob("assignments.tsv"))
    known = with_own = 0
    print("| factor | peaks | with the own site | labels, own ones starred |\n|---|---|---|---|")
    for folder in (table.parent for table in tables if "cluster" in read_tsv(table)):
        found = read_clustering(folder)
        if not (found.database and motifs_of(found.factor, database(found.database["source"]))):
            continue
        answer = answer_of(found)
        known, with_own = known + 1, with_own + bool(answer.own)
        labels = dict.fromkeys(name_of(each) + "*" * bool(each.own) for each in answer.motifs)
        print(f"| {found.factor} | {answer.peaks:,} | {answer.own_word} | {'; '.join(labels)} |")
    print(f"\nOf {known} data sets whose factor has a known motif, it was found in {with_own}.")


if __name__ == "__main__":
    main()
