"""Where a motif lies about the summit.

A density has `2 * (longest // 2) + 1` entries. The summit is the middle one, and later entries lie
downstream on the motif's strand.
"""

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.kernels.compile import inner, kernel
from thicweed_core.base.kernels.scan import FORBIDDEN, Packed
from thicweed_core.model.refined.tuning import RAREST, USUAL_DENSITY_SITES


@kernel
def fit_density(
    packed: Packed,
    rows: NDArray[np.int64],
    sites: NDArray[np.int64],
    masses: NDArray[np.float64],
    shift: int,
    exposure: NDArray[np.float64],
    usual_density: NDArray[np.float64],
) -> NDArray[np.float64]:
    """Smooth the offsets of sites whose motif is about to move right by `shift`.

    `exposure` is the density that sites would have if they had no preference.
    """
    size = len(usual_density)
    found, possible, spare = np.zeros(size), exposure.copy(), np.empty(size)
    mass = 1e-9
    for i in range(len(rows)):
        offset = sites[i] // 2 - (packed.offsets[rows[i] + 1] - packed.offsets[rows[i]]) // 2
        offset = (-offset if sites[i] % 2 else offset) - shift
        found[min(max(size // 2 + offset, 0), size - 1)] += masses[i]
        mass += masses[i]
    running, quartile_range = 0.0, 0
    for at in range(size):
        running += found[at]
        quartile_range += 0.25 * mass <= running < 0.75 * mass
    radius = int(0.55 * quartile_range * (mass + 1) ** -0.2 + 0.5)  # near Silverman's bandwidth
    for _ in range(3):
        _blur(found, radius, spare)
        _blur(possible, radius, spare)
    smoothed = 1e-300
    for at in range(size):
        found[at] = max(found[at], 0.0) / possible[at]
        smoothed += found[at] * exposure[at]
    for at in range(size):
        found[at] = (mass * found[at] / smoothed + USUAL_DENSITY_SITES * usual_density[at]) / (
            mass + USUAL_DENSITY_SITES
        )
    return found


@inner
def _blur(values: NDArray[np.float64], radius: int, spare: NDArray[np.float64]) -> None:
    running = 0.0
    for at in range(len(values)):
        running += values[at]
        spare[at] = running
    for at in range(len(values)):
        before = spare[at - radius - 1] if at > radius else 0.0
        values[at] = spare[min(at + radius, len(values) - 1)] - before


@kernel
def make_bonus(
    density: NDArray[np.float64], scale: float, allowed: NDArray[np.int16]
) -> tuple[NDArray[np.int16], NDArray[np.float64]]:
    """The density as a bonus for `scan`, and the running sum of its factors by position."""
    size, peak = len(density), 0.0
    for at in range(size):
        peak = max(peak, density[at])
    bonus, running = allowed.copy(), np.zeros(size + 1)
    for at in range(size):
        steps = np.floor(np.log(max(density[at] / peak, RAREST)) * scale + 0.5)
        factor = np.exp(steps / scale)
        for site in (2 * at, 2 * (size - 1 - at) + 1):
            if allowed[site] != FORBIDDEN:
                bonus[site] = steps
                running[site // 2 + 1] += factor
    for at in range(size):
        running[at + 1] += running[at]
    return bonus, running
