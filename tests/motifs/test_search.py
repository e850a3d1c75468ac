import shutil
import subprocess
from io import StringIO

import numpy as np
import pandas as pd
import pytest

from thicweed_core import Motif
from thicweed_core.base.statistics import benjamini_hochberg
from thicweed_core.io.motifs.meme import write_meme
from thicweed_core.motifs.database import Database, load_database
from thicweed_core.motifs.search import match_motifs


def random_motifs(widths, seed):
    rng = np.random.default_rng(seed)
    return [Motif(f"m{i}", rng.dirichlet([0.3] * 4, w), 20) for i, w in enumerate(widths)]


def database_of(motifs):
    return Database(motifs, [""] * len(motifs), {})


def known(id):
    return next(motif for motif in load_database().motifs if motif.id == id)


def plain_matches(query, motifs):
    """Each motif's p-value and best placings, with a fresh convolution for every placing."""

    def levels(matrix):
        correlations = np.corrcoef(query.probabilities, matrix)[: query.width, query.width :]
        return np.rint(32 * correlations).astype(int) + 32

    strands = [(motif, motif.reverse_complement()) for motif in motifs]
    null = np.hstack([levels(m.probabilities) for pair in strands for m in pair])
    medians = np.quantile(null, 0.5, axis=1, method="lower")
    for pair in strands:
        scores, spans, width = {}, [], pair[0].width
        for offset in range(1 - width, query.width):
            spans.append(range(max(offset, 0), min(offset + width, query.width)))
            for reverse, motif in enumerate(pair):
                table = levels(motif.probabilities) - medians[:, None]
                scores[offset, reverse] = sum(table[i, i - offset] for i in spans[-1])
        best, miss = max(scores.values()), 1.0
        for span in spans:
            chances = np.ones(1)
            for i in span:
                chances = np.convolve(chances, np.bincount(null[i], minlength=65) / null.shape[1])
            miss *= (1 - chances[max(best + medians[span].sum(), 0) :].sum()) ** 2
        yield 1 - miss, [placing for placing, score in scores.items() if score == best]


@pytest.mark.parametrize("width", [1, 2, 7, 15])
def test_the_kernels_agree_with_a_plain_version(width):
    motifs, (query,) = random_motifs([1, 2, 5, 7, 8, 11, 14], 1), random_motifs([width], 2)
    (matches,) = match_motifs([query], database_of(motifs), max_q=1)
    by_id = {match.motif.id: match for match in matches}
    for motif, (p_value, placings) in zip(motifs, plain_matches(query, motifs), strict=True):
        assert by_id[motif.id].p_value == pytest.approx(p_value, rel=1e-6)
        assert (by_id[motif.id].offset, by_id[motif.id].reverse) in placings


def test_offset_and_strand_lay_the_known_motif_on_the_query():
    rest = known("MA0138.3")
    flanked = Motif("q", np.vstack([np.full((3, 4), 0.25), rest.probabilities]), 9)
    queries = [flanked, flanked.reverse_complement(), rest.trimmed(2, 18)]
    best = [matches[0] for matches in match_motifs(queries)]
    assert [(m.name, m.offset, m.strand, m.overlap) for m in best] == [
        ("REST", 3, "+", 20),
        ("REST", 0, "-", 20),
        ("REST", -2, "+", 16),
    ]
    assert np.array_equal(best[1].oriented.probabilities, queries[1].probabilities[:20])
    assert best[0].p_value == pytest.approx(best[1].p_value)


def test_random_flat_and_empty_motifs_seldom_get_a_name():
    flat = Motif("flat", np.full((8, 4), 0.25), 9)
    assert match_motifs([flat, flat.trimmed(0, 0)]) == [(), ()]
    assert sum(map(bool, match_motifs(random_motifs([12] * 100, 3)))) <= 10


def test_threads_change_nothing():
    queries = load_database().motifs[::100]
    one, three = (match_motifs(queries, threads=n) for n in (1, 3))
    assert [[vars(m) | {"motif": m.motif.id} for m in found] for found in one] == [
        [vars(m) | {"motif": m.motif.id} for m in found] for found in three
    ]


def test_q_values_agree_with_scipy():
    from scipy.stats import false_discovery_control

    p_values = np.random.default_rng(0).random(50) ** 3
    q_values = benjamini_hochberg(np.append(np.nan, p_values))
    assert np.isnan(q_values[0])
    assert q_values[1:] == pytest.approx(false_discovery_control(p_values))


@pytest.mark.skipif(not shutil.which("tomtom"), reason="no MEME Suite")
def test_tomtom_agrees(tmp_path):
    motifs, query = load_database().motifs[::4], known("MA0093.4")
    write_meme(tmp_path / "query", [query])
    write_meme(tmp_path / "known", motifs)
    command = ["tomtom", "-text", "-dist", "pearson", "-thresh", "1", "query", "known"]
    text = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True).stdout
    theirs = pd.read_csv(StringIO(text), sep="\t", comment="#", index_col="Target_ID")
    (ours,) = match_motifs([query], database_of(motifs))
    assert len(ours) > 2
    for match in ours:
        assert abs(np.log10(match.p_value / theirs["p-value"][match.motif.id])) < 0.3
