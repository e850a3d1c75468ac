"""What the grammar adds to a clustering's CPU time, and what it finds in shuffled data.

python benchmarks/grammar.py PEAKS.fa [CONTROLS.fa]
"""

import sys
import time
from dataclasses import replace

import numpy as np

from thicweed_core import Clustering, cluster, name_clusters, with_grammar
from thicweed_core.analysis.grammar.strength import with_strength
from thicweed_core.base.parallel import Workers
from thicweed_core.model.pairs import with_pairs
from thicweed_core.motifs.database import load_database

DRAWS = 20
NEIGHBOURS = 100  # in order of length, among which a site is moved


def with_moved_sites(found: Clustering, rng: np.random.Generator) -> Clustering:
    """Each site goes to another peak of about its length, at its own offset from the summit."""
    assert found.occurrences
    sites, lengths = found.occurrences, found.sequences.lengths
    order = np.argsort(lengths, kind="stable")
    steps = rng.integers(-NEIGHBOURS, NEIGHBOURS + 1, len(sites.rows))
    rows = order[(np.argsort(order)[sites.rows] + steps) % len(order)]
    shifts = lengths[rows] // 2 - lengths[sites.rows] // 2
    moved = sites._replace(rows=rows, starts=sites.starts + shifts, ends=sites.ends + shifts)
    return with_pairs(replace(found, occurrences=moved), 0 * lengths)


def main(fasta: str, controls: str | None = None) -> None:
    rng, database, start = np.random.default_rng(1), load_database(), time.process_time()
    found = name_clusters(cluster(fasta, control=controls, window=50), database)
    size, middle = len(found.labels), time.process_time()
    with_grammar(with_pairs(found, 0 * found.labels), database, strengths=rng.random(size))
    added = time.process_time() - middle
    print(f"{size:,} peaks, {len(found.motifs)} motifs: {added:.2f} s after {middle - start:.2f} s")
    spaced = sum(bool(with_moved_sites(found, rng).grammar.spacings) for _ in range(DRAWS))
    draws = (with_strength(found, rng.random(size), Workers(1)) for _ in range(DRAWS))
    strong = sum(min(term.q_value for term in each.grammar.strength) <= 0.01 for each in draws)
    print(f"Of {DRAWS} shuffles, {spaced} gave a spacing, and {strong} an effect on strength.")


if __name__ == "__main__":
    main(*sys.argv[1:])
