"""List a model's sites in DNA of any length, a batch of pieces at a time."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.kernels import unbeaten
from thicweed_core.analysis.prediction.matrices import Matrix
from thicweed_core.analysis.prediction.stretches import Stretch
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import Packed, allowed_sites, pack
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import N, Sequences
from thicweed_core.model.refined.kernels.hits import collect_hits
from thicweed_core.model.refined.kernels.posterior import Scorer

PIECE = 1 << 15  # bases, whose scores fit a processor's cache
BATCH = 1 << 21

SITE_COLUMNS = ("chrom", "start", "end", "cluster", "score", "strand", "bits", "p_value", "label")


class _Piece(NamedTuple):
    """Lists the sites that start in `[start, end)`. Its text has a margin for their rivals."""

    stretch: Stretch
    start: int
    end: int
    origin: int  # of the text
    text: str


class Scanned(NamedTuple):
    columns: dict[str, Any]  # those of SITE_COLUMNS
    bases: int


def scan_stretches(
    stretches: Iterable[Stretch], matrices: list[Matrix], workers: Workers, *, both_strands: bool
) -> Iterator[Scanned]:
    """The sites, in order. Where several motifs fit one place, the likeliest takes it."""
    batch, size = [], 0
    for piece in _pieces(stretches, margin=2 * max(matrix.width for matrix in matrices)):
        batch.append(piece)
        if (size := size + len(piece.text)) >= BATCH:
            yield _scan(batch, matrices, workers, both_strands)
            batch, size = [], 0
    if batch:
        yield _scan(batch, matrices, workers, both_strands)


def _pieces(stretches: Iterable[Stretch], margin: int) -> Iterator[_Piece]:
    for stretch in stretches:
        for start in range(stretch.start, stretch.end, PIECE):
            end, origin = min(start + PIECE, stretch.end), max(start - margin, 0)
            yield _Piece(stretch, start, end, origin, stretch.read(origin, end + margin))


def _scan(
    pieces: list[_Piece], matrices: list[Matrix], workers: Workers, both_strands: bool
) -> Scanned:
    sequences = Sequences.from_strings(piece.text for piece in pieces)
    packed = pack(sequences)
    hits = workers.map(lambda matrix: _hits(matrix, sequences, packed, both_strands), matrices)
    motifs = np.repeat(np.arange(len(matrices)), [len(each[0]) for each in hits])
    rows, starts, reverse, nats, p_values = map(np.concatenate, zip(*hits, strict=True))
    ends = starts + np.array([matrix.width for matrix in matrices])[motifs]
    merits = nats + np.log([matrix.share for matrix in matrices])[motifs]
    at = sequences.offsets[rows]
    order = np.lexsort((reverse, motifs, at + starts))
    order = order[unbeaten((at + starts)[order], (at + ends)[order], merits[order])]
    origins, firsts, lasts, limits = np.array(
        [(piece.origin, piece.start, piece.end, piece.stretch.end) for piece in pieces]
    ).T
    starts, ends = starts + origins[rows], ends + origins[rows]
    order = order[
        ((starts >= firsts[rows]) & (starts < lasts[rows]) & (ends <= limits[rows]))[order]
    ]
    clusters = [matrices[motif].cluster for motif in motifs[order].tolist()]
    columns = (
        [pieces[row].stretch.name for row in rows[order].tolist()],
        starts[order],
        ends[order],
        [cluster.motif.id for cluster in clusters],
        np.rint(-10 * np.log10(np.maximum(p_values[order], 1e-100))).astype(int),
        np.where(reverse[order], "-", "+"),
        (nats[order] / np.log(2)).round(2),
        p_values[order],
        [cluster.label or "." for cluster in clusters],
    )
    return Scanned(dict(zip(SITE_COLUMNS, columns, strict=True)), int((lasts - firsts).sum()))


def _hits(
    matrix: Matrix, sequences: Sequences, packed: Packed, both_strands: bool
) -> tuple[NDArray, ...]:
    """The row, start, strand, nats and p-value of each site that is whole, and has no N."""
    rows, width, unused = np.arange(len(sequences)), matrix.width, np.zeros(LANES)
    bonus = allowed_sites(packed.longest, width, shifts=True, both_strands=both_strands)
    scorer = Scorer(matrix.weights(), unused, matrix.table, bonus, unused, log_means=unused)
    rows, sites, nats = collect_hits(packed, rows, np.zeros_like(rows), scorer, matrix.least)
    reverse = sites % 2 == 1
    starts, is_whole = sites // 2 - (width - reverse) // 2, np.ones(len(rows), bool)
    is_whole &= (starts >= 0) & (starts + width <= sequences.lengths[rows])
    for column in range(width):
        is_whole &= sequences.codes.take(sequences.offsets[rows] + starts + column, mode="clip") < N
    found = rows, starts, reverse, nats, matrix.p_values(nats)
    return tuple(column[is_whole] for column in found)
