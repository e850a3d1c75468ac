"""The loops of scanning and of scoring alleles. Alleles come in pairs of rows: ref, then alt."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel
from thicweed_core.base.kernels.lanes import LANES
from thicweed_core.base.kernels.scan import Packed, Table, scan

_NEGLIGIBLE = -10.0  # nats


@kernel
def unbeaten(
    starts: NDArray[np.int64], ends: NDArray[np.int64], merits: NDArray[np.float64]
) -> NDArray[np.bool_]:
    """Of spans in order of start, those with no better one over half of the shorter.

    A span that is beaten still beats others, so that its fate rests on its neighbours alone.
    """
    kept = np.ones(len(starts), np.bool_)
    for i in range(len(starts)):
        for j in range(i + 1, len(starts)):
            if starts[j] >= ends[i]:
                break
            shared = min(ends[i], ends[j]) - starts[j]
            if 2 * shared > min(ends[i] - starts[i], ends[j] - starts[j]):
                kept[i if merits[j] > merits[i] else j] = False
    return kept


@kernel
def cut_to_changes(
    codes: NDArray[np.uint8], offsets: NDArray[np.int64], flank: int
) -> tuple[NDArray[np.uint8], NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
    """Keep what differs in each pair, and `flank` bases each side.

    Returns the codes and offsets, each row's changed span in them, and the bases cut from each
    pair's left. An indel in a repeat could lie anywhere in it, so its span covers all those places.
    """
    cut, edges = np.empty_like(codes), np.zeros_like(offsets)
    spans, lost = np.empty((len(offsets) - 1, 2), np.int64), np.empty(len(offsets) // 2, np.int64)
    for pair in range(len(lost)):
        first, middle, last = offsets[2 * pair], offsets[2 * pair + 1], offsets[2 * pair + 2]
        shorter, prefix, suffix = min(middle - first, last - middle), 0, 0
        while prefix < shorter and codes[first + prefix] == codes[middle + prefix]:
            prefix += 1
        while suffix < shorter and codes[middle - 1 - suffix] == codes[last - 1 - suffix]:
            suffix += 1
        before, after = min(prefix, shorter - suffix), min(suffix, shorter - prefix)
        lost[pair] = max(before - flank, 0)
        for row in (2 * pair, 2 * pair + 1):
            start, end = offsets[row] + lost[pair], offsets[row + 1] - max(after - flank, 0)
            for at in range(end - start):
                cut[edges[row] + at] = codes[start + at]
            edges[row + 1] = edges[row] + end - start
            spans[row, 0], spans[row, 1] = min(before, flank), end - start - min(after, flank)
    return cut[: edges[-1]], edges, spans, lost


@kernel
def sites_over(
    packed: Packed, spans: NDArray[np.int64], table: Table, width: int, strands: int, summed: bool
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Of the windows that touch each row's span: the best's nats, or the log of their summed odds.

    Also returns `2 * start + strand` of the best.
    """
    size = 2 * packed.longest + LANES
    bonus, scores = np.zeros(size, np.int16), np.empty(size, np.int16)
    nats, sites = np.empty(len(spans)), np.zeros(len(spans), np.int64)
    for row in range(len(spans)):
        scan(packed, row, table, bonus, scores)
        length = packed.offsets[row + 1] - packed.offsets[row]
        best, odds = -np.inf, 0.0
        for strand in range(strands):
            middle = (width - strand) // 2
            first, end = spans[row, 0] - width + 1 + middle, spans[row, 1] + middle
            for position in range(max(first, 0), min(end, length)):
                score = scores[2 * position + strand] / table.scale
                if summed and score > _NEGLIGIBLE:
                    odds += np.exp(score)
                if score > best:
                    best, sites[row] = score, 2 * (position - middle) + strand
        nats[row] = np.log(odds) if summed else best
    return nats, sites
