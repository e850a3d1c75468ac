"""Two classes of aligned flank: those that hold a further part of the motif, and the rest."""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import kernel


@kernel
def flank_scores(flanks: NDArray[np.uint8], weights: NDArray[np.float64]) -> NDArray[np.float64]:
    """Each row's sum of (columns, 5) weights."""
    scores = np.zeros(len(flanks))
    for i in range(len(flanks)):
        score = 0.0
        for column in range(len(weights)):
            score += weights[column, flanks[i, column]]
        scores[i] = score
    return scores


@kernel
def fit_part(
    flanks: NDArray[np.uint8], start: NDArray[np.float64], reserve: float, prior: float, steps: int
) -> tuple[NDArray[np.float64], NDArray[np.float64], float]:
    """EM from the rows' `start` chances of holding the part, which pays `reserve` nats a row.

    Returns the (columns, 5) log odds of the part against the rest, those of the rest against all
    rows, and the part's share. An N scores 0.
    """
    width = flanks.shape[1]
    chances, everyone, inside = start.copy(), np.zeros((width, 5)), np.empty((width, 5))
    part, rest, share = np.zeros((width, 5)), np.zeros((width, 5)), 0.0
    for i in range(len(flanks)):
        for column in range(width):
            everyone[column, flanks[i, column]] += 1
    for _ in range(steps):
        inside[:], members = 0.0, 0.0
        for i in range(len(flanks)):
            members += chances[i]
            for column in range(width):
                inside[column, flanks[i, column]] += chances[i]
        for column in range(width):
            bases, held = 0.0, 0.0
            for base in range(4):
                bases, held = bases + everyone[column, base], held + inside[column, base]
            for base in range(4):
                usual = (everyone[column, base] + 1) / (bases + 4)
                outside = everyone[column, base] - inside[column, base]
                rest[column, base] = np.log((outside / usual + prior) / (bases - held + prior))
                within = np.log((inside[column, base] / usual + prior) / (held + prior))
                part[column, base] = within - rest[column, base]
        share = (members + 0.5) / (len(flanks) + 1)
        scores, against = flank_scores(flanks, part), np.log(1 / share - 1) + reserve
        for i in range(len(flanks)):
            chances[i] = 1 / (1 + np.exp(against - scores[i]))
    return part, rest, share
