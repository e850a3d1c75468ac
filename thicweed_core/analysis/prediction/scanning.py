"""List a model's sites in DNA of any length, a batch of pieces at a time.

The sieve finds the hits. Those that pass the p-value and overlap make a *locus*, which is then
tiled with its rivals, in the stratum of the DNA about it.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from thicweed_core.analysis.prediction.lanes import NEVER, Hits, Lanes, Numbers, Values
from thicweed_core.analysis.prediction.stretches import Stretch
from thicweed_core.base.parallel import Workers
from thicweed_core.base.sequences import N
from thicweed_core.io.tsv import text_cells
from thicweed_core.model.refined.kernels.tiling import gather, tile
from thicweed_core.model.refined.tuning import LISTED

PIECE = 1 << 18  # bases
BATCH = 1 << 21
OVERLAP = 2000  # of two pieces, so that a tandem repeat across the cut is one locus in both
RIVAL = 0.1  # odds; a fainter hit hardly moves a posterior

SITE_COLUMNS = (
    *("chrom", "start", "end", "cluster", "score", "strand"),
    *("bits", "p_value", "label", "posterior"),
)


class _Piece(NamedTuple):
    """Lists the sites of a stretch that start in `[start, end)`."""

    rank: int  # of its chromosome
    start: int
    end: int
    stretch: Stretch


def scan_stretches(
    stretches: list[Stretch], lanes: Lanes, workers: Workers
) -> Iterator[tuple[dict[str, Any], int]]:
    """The columns of the sites, in order of place, and the bases that were scanned for them."""
    ranks = {name: rank for rank, name in enumerate(dict.fromkeys(s.name for s in stretches))}
    pieces = [
        _Piece(ranks[each.name], start, min(start + PIECE, each.end), each)
        for each in stretches
        for start in range(each.start, each.end, PIECE)
    ]
    batches = _batches(sorted(pieces, key=lambda piece: piece[:2]), lanes.length)
    while some := list(islice(batches, workers.threads)):
        yield from workers.map(lambda batch: _scan(batch, lanes), some)


def _batches(pieces: Iterable[_Piece], margin: int) -> Iterator[list[_Piece]]:
    """Pieces that overlap stay together, so that their sites can be sorted."""
    batch, size, reached = list[_Piece](), 0, (0, 0)
    for piece in pieces:
        if size >= BATCH and piece[:2] >= reached:
            yield batch
            batch, size = [], 0
        batch.append(piece)
        size += piece.end - piece.start + margin
        reached = max(reached, (piece.rank, piece.end))
    if batch:
        yield batch


def _scan(pieces: list[_Piece], lanes: Lanes) -> tuple[dict[str, Any], int]:
    margin = lanes.length // 2 + 4 * lanes.frame
    ranks, firsts, lasts, *limits = np.array([(*p[:3], *p.stretch[1:3]) for p in pieces]).T
    lows, highs = np.clip([firsts - OVERLAP, lasts + OVERLAP], *limits)
    edges = np.cumsum([0, *(highs - lows + 2 * margin)])
    codes, shifts = np.full(edges[-1], N, np.uint8), lows - margin - edges[:-1]
    for piece, low, high, shift in zip(pieces, lows, highs, shifts, strict=True):
        start = int(max(low - margin, piece.stretch.first))
        read = piece.stretch.read(start, int(high) + margin)
        codes[start - shift :][: len(read)] = read
    strands = np.array([piece.stretch.strand == "-" for piece in pieces], int)
    spans = np.column_stack([lows - lanes.frame, highs + lanes.frame]) - shifts[:, None]
    sites, nats, chances = _sites(codes, spans, strands, lanes)
    owners = sites.spans
    starts, ends = sites.starts + shifts[owners], sites.ends + shifts[owners]
    kept = np.flatnonzero(
        (starts >= firsts[owners]) & (starts < lasts[owners]) & (ends <= limits[1][owners])
    )
    kept = kept[np.lexsort((starts[kept], ranks[owners[kept]]))]
    p_values = lanes.p_values(sites.lanes[kept], sites.steps[kept])
    motifs, numbers = lanes.fitted.motifs, lanes.motifs[sites.lanes[kept]] - 1
    columns = (
        np.array([piece.stretch.name for piece in pieces], object)[owners[kept]],
        starts[kept],
        ends[kept],
        np.array([each.motif.id for each in motifs], object)[numbers],
        np.rint(-10 * np.log10(np.maximum(p_values, 1e-100))).astype(int),
        np.where(sites.lanes[kept] % 2, "-", "+"),
        (nats[kept] / np.log(2)).round(2),
        p_values,
        np.array(text_cells([each.label or "." for each in motifs]), object)[numbers],
        chances[kept].clip(max=1).round(3),
    )
    return dict(zip(SITE_COLUMNS, columns, strict=True)), int((lasts - firsts).sum())


def _sites(
    codes: NDArray[np.uint8], spans: Numbers, strands: Numbers, lanes: Lanes
) -> tuple[Hits, Values, Values]:
    """The sites that pass the p-value and have no N, with the nats and the chance of each."""
    is_open = np.tile(np.eye(2, dtype=bool) | (not lanes.is_stranded), len(lanes.patterns))
    rivals = lanes.least_for(RIVAL)
    # Strata are not known yet. A hit counts if it is a rival in all, or in any and significant.
    least = lanes.significant.clip(rivals.min(axis=0), rivals.max(axis=0))
    hits = lanes.hits(codes, spans, strands, np.where(is_open & (lanes.motifs > 0), least, NEVER))
    passed = hits.subset(hits.steps >= lanes.significant[hits.lanes])
    if not len(passed.ends):
        return passed, np.zeros(0), np.zeros(0)
    starts = np.minimum.accumulate(passed.starts[::-1])[::-1]
    firsts = np.flatnonzero(starts >= np.append(0, passed.ends[:-1]))
    starts, ends = starts[firsts], passed.ends[np.append(firsts[1:], 0) - 1]
    # A window of the locus's parity lies the same on both strands.
    windows = sliding_window_view(codes, lanes.length + 1)[(starts + ends - lanes.length) // 2]
    windows[(starts + ends - lanes.length) % 2 == 0, -1] = N
    strata = lanes.strata(windows)
    own = strata.repeat(np.diff(firsts, append=len(passed.ends)))
    may_hold = np.logical_or.reduceat(passed.steps >= rivals[own, passed.lanes], firsts)
    starts, ends, strata = starts[may_hold], ends[may_hold], strata[may_hold]
    # Repeats pass the sieve too often to be looked for anywhere but at the loci.
    least = np.where(lanes.motifs > 0, NEVER, rivals)
    repeats = lanes.hits(codes, np.column_stack([starts, ends]), strata, least)
    repeats = repeats.subset(repeats.spans == np.searchsorted(ends, repeats.starts, "right"))
    hits = Hits._make(map(np.append, hits, repeats))
    loci = np.searchsorted(ends, hits.starts, "right")
    near = np.flatnonzero(np.append(starts, len(codes))[loci] < hits.ends)
    near = near[np.argsort(hits.ends[near], kind="stable")]
    hits, strata = hits.subset(near), strata[loci[near]]
    posteriors = tile(hits.starts, hits.ends, lanes.odds(hits, strata))[0]
    chances = gather(hits.starts, hits.ends, lanes.motifs[hits.lanes], posteriors)
    kept = np.flatnonzero((chances >= LISTED) & (hits.steps >= lanes.significant[hits.lanes]))
    cores = np.column_stack([hits.starts[kept], hits.ends[kept]]).ravel()
    kept = kept[np.maximum.reduceat(codes, cores)[::2] < N]
    return hits.subset(kept), lanes.nats(hits, strata)[kept], chances[kept]
