"""POSMO's two passes: where words lie, and what surrounds the significant ones.

Sequences are lined up by their middles. A *place* is a word's start on the longest sequence.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel, summing_kernel
from thicweed_core.base.sequences import N
from thicweed_core.finders.kernels.lmers import read_words


@kernel
def count_places(
    codes: NDArray[np.uint8], offsets: NDArray[np.int64], longest: int, length: int
) -> NDArray[np.int64]:
    """How many words of any kind are counted at each place."""
    places = np.zeros(longest - length + 1, np.int64)
    words, counted = np.empty(longest, np.int32), np.empty(longest, np.int32)
    for row in range(len(offsets) - 1):
        bases = codes[offsets[row] : offsets[row + 1]]
        covered = places[(longest - len(bases)) // 2 :]
        for at in range(read_words(bases, length, words, counted)):
            covered[at] += counted[at] >= 0
    return places


@kernel
def fill_profiles(
    codes: NDArray[np.uint8],
    offsets: NDArray[np.int64],
    length: int,
    index: NDArray[np.int32],
    bins: NDArray[np.int64],
    areas: NDArray[np.float64],
    profiles: NDArray[np.int32],
    area_sums: NDArray[np.float64],
) -> None:
    """Add each occurrence to row `index[word]`: one to its place's bin, and its place's area."""
    longest = len(bins) + length - 1
    words, counted = np.empty(longest, np.int32), np.empty(longest, np.int32)
    for row in range(len(offsets) - 1):
        bases = codes[offsets[row] : offsets[row + 1]]
        first = (longest - len(bases)) // 2
        for at in range(read_words(bases, length, words, counted)):
            if counted[at] >= 0:
                word, place = np.uint64(index[np.uint64(counted[at])]), np.uint64(first + at)
                profiles[word, np.uint64(bins[place])] += 1
                area_sums[word] += areas[place]


@kernel
def jump_widths(profiles: NDArray[np.int32], edges: NDArray[np.float64]) -> NDArray[np.float64]:
    """The D score of each profile, in the units of its bins' right `edges`; NaN with no jump.

    The cumulative profile gets one line for each half, of a common slope, by least squares.
    """
    bins = profiles.shape[1]
    half, widths, heights = bins // 2, np.full(len(profiles), np.nan), np.empty(bins)
    for word in range(len(profiles)):
        height, left, right = 0.0, 0.0, 0.0
        left_edge, right_edge = 0.0, 0.0
        for i in range(bins):
            height += profiles[word, i]
            heights[i] = height
            if i < half:
                left, left_edge = left + height / half, left_edge + edges[i] / half
            else:
                right += height / (bins - half)
                right_edge += edges[i] / (bins - half)
        covariance, variance = 0.0, 0.0
        for i in range(bins):
            across = edges[i] - (left_edge if i < half else right_edge)
            covariance, variance = covariance + across * heights[i], variance + across * across
        slope = covariance / variance
        low, high = left - slope * left_edge, right - slope * right_edge
        if high - low > 1e-9:
            start, end = 0, bins - 1
            while (
                start < bins - 1 and heights[start] - slope * edges[start] <= 0.8 * low + 0.2 * high
            ):
                start += 1
            while end > 0 and heights[end] - slope * edges[end] >= 0.2 * low + 0.8 * high:
                end -= 1
            widths[word] = edges[min(end + 1, bins - 1)] - edges[start]
    return widths


@kernel
def segment_peaks(
    codes: NDArray[np.uint8],
    offsets: NDArray[np.int64],
    length: int,
    ranks: NDArray[np.int32],
    central: NDArray[np.bool_],
    found: NDArray[np.int64],
    outside: NDArray[np.int64],
) -> int:
    """Find the best word of each run of overlapping significant words.

    `ranks` is -1 for other words, and 0 for the best. For each central one, a row of `found` gets
    its sequence, its start, whether it is reversed, and its rank. Returns the number of those.
    The others are only counted, by rank, in `outside`.
    """
    longest, count = len(central) + length - 1, 0
    words, counted = np.empty(longest, np.int32), np.empty(longest, np.int32)
    for row in range(len(offsets) - 1):
        bases = codes[offsets[row] : offsets[row + 1]]
        starts = read_words(bases, length, words, counted)
        best, best_rank, last = -1, 0, 0
        for at in range(starts + 1):
            if best >= 0 and (at == starts or at - last >= length):
                if not central[(longest - len(bases)) // 2 + best]:
                    outside[best_rank] += 1
                elif count < len(found):
                    word = 0
                    for column in range(length):
                        word = 4 * word + bases[best + column] % N
                    found[count, 0], found[count, 1] = row, best
                    found[count, 2], found[count, 3] = word != words[best], best_rank
                    count += 1
                best = -1
            rank = ranks[np.uint64(words[at])] if at < starts and words[at] >= 0 else -1
            if rank >= 0:
                last = at
                if best < 0 or rank < best_rank:
                    best, best_rank = at, rank
    return count


@summing_kernel
def best_matches(
    cores: NDArray[np.float32], windows: NDArray[np.float32]
) -> tuple[NDArray[np.float32], NDArray[np.int64]]:
    """For (A, F) cores and (B, S, F) windows, the (A, B) largest dot products and their S."""
    best = np.full((len(cores), len(windows)), -2.0, np.float32)
    where = np.zeros((len(cores), len(windows)), np.int64)
    for b in range(len(windows)):
        for a in range(len(cores)):
            for shift in range(windows.shape[1]):
                product = np.float32(0)
                for feature in range(cores.shape[1]):
                    product += cores[a, feature] * windows[b, shift, feature]
                if product > best[a, b]:
                    best[a, b], where[a, b] = product, shift
    return best, where
