"""Tune a motif's matrix for the tools that scan with it, which go by its best site alone."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.scan import best_sites, cut_windows, table_for
from thicweed_core.base.statistics import midranks
from thicweed_core.model.refined.kernels.words import count_by_column
from thicweed_core.model.refined.samples import Samples, evenly
from thicweed_core.model.refined.tuning import FEW_ROWS, MATRIX_INERTIA, SAMPLE

_TIERS = 20  # of score; within each, the step sets peaks against controls


def against_controls(logs: NDArray[np.float64], samples: Samples, share: float) -> NDArray:
    """These (W, 4) log frequencies, moved a step towards ranking peaks above like controls.

    It is one damped Newton step of a logistic loss on each sequence's best site. A motif with a
    small `share` tells few peaks from controls, so it gets a smaller sample, and hardly moves.
    """
    dna, most = samples.dna, min(int(SAMPLE * share) + 1, FEW_ROWS)
    peaks, null = evenly(samples.distinct, most), evenly(samples.null, most)
    rows, table = np.append(peaks, null), table_for(logs - logs.mean(axis=1, keepdims=True))
    sites, scores = best_sites(dna.packed, rows, table, dna.context.allowed)
    windows = cut_windows(dna.packed, rows, sites, -(len(logs) // 2), len(logs))
    is_peak, theirs = np.arange(len(rows)) < len(peaks), evenly(samples.null_weights, most)
    weights = np.append(np.ones(len(peaks)), theirs * len(peaks) / theirs.sum())
    _, tiers = np.unique(_TIERS * midranks(scores) // len(rows), return_inverse=True)
    chances = (np.bincount(tiers, weights * is_peak) / np.bincount(tiers, weights))[tiers]
    slope = count_by_column(windows, weights * (is_peak - chances), 1)[1]
    curvature = count_by_column(windows, weights * chances * (1 - chances), 1)[1]
    return logs + 2 * slope / (curvature + MATRIX_INERTIA)
