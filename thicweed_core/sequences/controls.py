"""Draw control sequences from the peaks' own neighbourhoods, matched in GC and CpG content.

Neighbours also share what composition does not tell, such as coding sequence and CpG islands.
What they cannot match is sought all over the genome.
"""

import logging
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from itertools import cycle

import numpy as np
from numpy.typing import NDArray
from pyfaidx import Fasta

from thicweed_core.base.errors import InputError
from thicweed_core.base.regions import Region, parse_region
from thicweed_core.base.sequences import COMPLEMENT, N, Sequences
from thicweed_core.io.peaks.reader import Peak
from thicweed_core.sequences.index import chromosome_lengths, read_spans
from thicweed_core.sequences.names import match_chromosome
from thicweed_core.sequences.overlaps import Positions, Spans, stretch_around, touches
from thicweed_core.sequences.settings import FlankSettings

log = logging.getLogger(__name__)

FEWEST, MOST = 5000, 30_000  # controls aimed for; between these, as many as there are peaks
CANDIDATES = 8  # tiles read for each control aimed for
NEAREST_TILES, FURTHEST_TILES = 20, 200  # each side of a peak; few peaks must look further
CLEARANCE = 3  # flanks from any summit, so a sequence's length parts a control from a peak's
GC_STEP, CPG_STEP = 0.03, 0.02  # shares of a sequence; the cells in which controls are matched
LEAST_MATCHED = 0.95  # of the controls lie in their peak's cell, or fewer are drawn
SPARE = 4  # controls to a peak that a small data set keeps even so, to have any power
BARELY_MATCHED, FEW = 0.75, 200  # below this share it keeps one to a peak, or so many
STRETCH, STRETCHES = 2000, 250  # tiles each side of a random place, and the most such places

_KEY = np.array([256, 8, 1])  # makes one number of a cell
_CODES = bytes(b"ACGTacgt".index(byte) % 4 if byte in b"ACGTacgt" else N for byte in range(256))


def draw_controls(
    peaks: Sequences,
    called: Iterable[Peak],
    genome: Fasta,
    settings: FlankSettings,
    blacklist: Spans,
    seed: int,
) -> Sequences:
    """Controls for the windows `peaks`, which are named by their regions.

    They pass the same repeat filter, and touch neither each other, nor the blacklist, nor any peak
    that was `called`, whether that was kept or not.
    """
    avoided = _avoided(called, blacklist, chromosome_lengths(genome), CLEARANCE * settings.flank)
    rng, width = np.random.default_rng(seed), 2 * settings.flank
    aim = min(max(len(peaks), FEWEST), MOST)
    reach = min(max(CANDIDATES * aim // (2 * len(peaks)), NEAREST_TILES), FURTHEST_TILES)
    anchors = rng.permutation(len(peaks))[: CANDIDATES * aim // (2 * reach)]
    near = [region for row in anchors if (region := parse_region(peaks.ids[row], width))]
    parts = list(_free_tiles(near, reach, genome, settings, avoided))
    wanted, offered = _cells(peaks.codes.reshape(-1, width)), [_cells(part[3]) for part in parts]
    fewest = min(SPARE * len(peaks), FEWEST)
    lacking = _tally(wanted) * fewest / len(peaks) - sum(map(_tally, offered))
    for place in _afield(genome, near, 2 * STRETCH * width, rng):
        if lacking.clip(0).sum() <= (1 - LEAST_MATCHED) * fewest:
            break
        tiles = _free_tiles([place], STRETCH, genome, settings, avoided)
        for chrom, starts, reverse, codes in tiles:
            cells, known = _cells(codes), [part[1] for part in parts if part[0] == chrom]
            new = (lacking[cells @ _KEY] > 0) & ~np.isin(starts, np.concatenate([[], *known]))
            parts.append((chrom, starts[new], reverse[new], codes[new]))
            offered.append(cells[new])
            lacking -= _tally(cells[new])
    if not any(map(len, offered)):
        raise InputError(
            "the genome has no place free of peaks for a control. Go without controls."
        )
    chroms = np.repeat([part[0] for part in parts], [len(part[1]) for part in parts])
    starts, reverse, codes = (np.concatenate([part[i] for part in parts]) for i in (1, 2, 3))
    chosen = np.sort(_matched(wanted, cells := np.concatenate(offered), aim, rng))
    surplus = _tally(cells[chosen]) - _tally(wanted) * len(chosen) / len(peaks)
    if (unlike := round(surplus.clip(0).sum())) > 2 * (1 - LEAST_MATCHED) * len(chosen):
        log.warning(
            f"{unlike:,} of {len(chosen):,} controls only come near the peaks in GC and CpG "
            "content, as too little unbound DNA was found that is like them."
        )
    codes, reverse = codes[chosen], reverse[chosen]
    codes[reverse] = COMPLEMENT[codes[reverse, ::-1]]
    places = zip(chroms[chosen].tolist(), starts[chosen].tolist(), reverse.tolist(), strict=True)
    ids = [str(Region(chrom, start, start + width, flip)) for chrom, start, flip in places]
    return Sequences(ids, codes.ravel(), np.arange(len(ids) + 1) * width)


def _avoided(
    called: Iterable[Peak], blacklist: Spans, lengths: Mapping[str, int], reach: int
) -> dict[str, Positions]:
    """By the genome's names: the blacklist, and each peak with `reach` around its summit."""
    spans = {chrom: list(regions) for chrom, regions in blacklist.items()}
    name_of = cache(lambda chrom: match_chromosome(chrom, lengths) or "")
    for peak in called:
        span = min(peak.start, peak.summit - reach), max(peak.end, peak.summit + reach)
        spans.setdefault(name_of(peak.chrom), []).append(span)
    return {chrom: np.array(regions) for chrom, regions in spans.items()}


def _afield(genome: Fasta, near: list[Region], step: int, rng: np.random.Generator) -> list[Region]:
    """Places all over the genome in random order, with the peaks' mix of strands."""
    lengths = chromosome_lengths(genome).items()
    places = [(chrom, at) for chrom, end in lengths for at in range(min(step, end) // 2, end, step)]
    drawn = (places[row] for row in rng.permutation(len(places))[:STRETCHES])
    return [Region(c, at, at, peak.reverse) for (c, at), peak in zip(drawn, cycle(near))]


def _free_tiles(
    near: list[Region],
    reach: int,
    genome: Fasta,
    settings: FlankSettings,
    avoided: Mapping[str, Positions],
) -> Iterator[tuple[str, Positions, NDArray[np.bool_], NDArray[np.uint8]]]:
    """By chromosome: the starts, strands and codes of usable tiles near the regions.

    They are the `reach` tiles on each side of the avoided stretch that a region lies in, however
    broad. Tiles lie on one grid, so none overlap. Each takes the strand of a nearby region.
    """
    width, lengths = 2 * settings.flank, chromosome_lengths(genome)
    for chrom in sorted({region.chrom for region in near}):
        own = np.array([(r.start, r.end, r.reverse) for r in near if r.chrom == chrom])
        taken = np.concatenate([own[:, :2], avoided.get(chrom, own[:0, :2])])
        left, right = (edges[:, None] // width for edges in stretch_around(own[:, 0], taken))
        beside = np.hstack([left - np.arange(reach), right + np.arange(reach)])
        tiles, firsts = np.unique(beside, return_index=True)
        inside = (tiles >= 0) & (tiles < lengths[chrom] // width)
        starts, reverse = tiles[inside] * width, own[firsts[inside] // (2 * reach), 2] > 0
        if not len(starts):
            continue
        runs = np.split(starts, np.flatnonzero(np.diff(starts) > width) + 1)
        spans = (Region(chrom, int(run[0]), int(run[-1]) + width) for run in runs)
        text = bytearray().join(read_spans(genome, spans))
        codes = np.frombuffer(text.translate(_CODES), np.uint8).reshape(-1, width)
        is_lower = np.frombuffer(text, np.uint8).reshape(-1, width) >= ord("a")
        usable = codes.max(axis=1) < N
        if settings.repeats == "drop":
            usable &= _counts(is_lower) / width <= settings.max_repeat_share
        elif settings.repeats == "mask":
            codes[is_lower] = N
        usable &= ~touches(starts, starts + width, taken)
        yield chrom, starts[usable], reverse[usable], codes[usable]


def _cells(codes: NDArray[np.uint8]) -> NDArray[np.int64]:
    """Each row's steps of GC content and of CpG, and its quarters of masked bases."""
    is_c, is_g, width = codes == 1, codes == 2, codes.shape[1]
    known = _counts(codes < N)
    gc = _counts(is_c | is_g) / np.maximum(known, 1)
    cpg = _counts(is_c[:, :-1] & is_g[:, 1:]) / np.maximum(known, 1)
    return np.stack([gc / GC_STEP, cpg / CPG_STEP, 4 - 4 * known / width], 1).astype(np.int64)


def _tally(cells: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.bincount(cells @ _KEY, minlength=_KEY[0] * (2 + int(1 / GC_STEP)))


def _counts(marks: NDArray[np.bool_]) -> NDArray[np.int64]:
    """The marks in each row, in half the time of `count_nonzero`."""
    return marks.view(np.uint8).sum(axis=1, dtype=np.int32).astype(np.int64)


def _matched(
    wanted: NDArray[np.int64], offered: NDArray[np.int64], aim: int, rng: np.random.Generator
) -> NDArray[np.int64]:
    """Rows of `offered` with the mix of cells that `wanted` has, or else of the nearest cells."""
    both = np.concatenate([wanted, offered])
    shape = both.max(axis=0) + 1
    keys, cell_of = np.unique(np.ravel_multi_index(both.T, shape), return_inverse=True)
    cells = np.stack(np.unravel_index(keys, shape), axis=1)
    shares = np.bincount(cell_of[: len(wanted)], minlength=len(cells)) / len(wanted)
    cell_of = cell_of[len(wanted) :]
    left = np.bincount(cell_of, minlength=len(cells))
    total = min(aim, len(offered))
    for spare, least in ((SPARE, LEAST_MATCHED), (1, BARELY_MATCHED)):
        fewest = np.clip(spare * len(wanted), min(SPARE * len(wanted), FEW), FEWEST)
        while total > fewest and np.minimum(shares, left / total).sum() < least:
            total = int(0.9 * total)
    owed = np.diff(np.rint(total * shares.cumsum()).astype(np.int64), prepend=0)
    taken = np.minimum(owed, left)
    owed, left = owed - taken, left - taken
    for cell in np.flatnonzero(owed):
        order = np.argsort(np.abs(cells - cells[cell]).sum(axis=1), kind="stable")
        given = np.diff(np.minimum(left[order].cumsum(), owed[cell]), prepend=0)
        taken[order] += given
        left[order] -= given
    order = np.lexsort([rng.random(len(offered)), cell_of])
    ranks = np.arange(len(order)) - np.searchsorted(cell_of[order], cell_of[order])
    return order[ranks < taken[cell_of[order]]]
