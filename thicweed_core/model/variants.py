"""Which motifs are variants of one: they are alike as wholes, or share a strong part."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from thicweed_core.model.settings import Settings
from thicweed_core.motifs.alignment import align

ALIKE = 0.75  # the cosine between two whole profiles
UNRELATED = 0.5  # and that below which they owe each other nothing
PART = 8  # columns: about a half site
PART_COSINE = 0.9
PART_STRENGTH = 2.5  # the inner product of the two parts; a fixed base adds 0.75

Profile = NDArray[np.float64]


def are_alike(first: Profile, second: Profile, settings: Settings) -> bool:
    best = align(first, second, shifts=settings.shifts, both_strands=settings.reverse_complements)
    return best.cosine >= ALIKE


def are_variants(first: Profile, second: Profile, settings: Settings) -> bool:
    if are_alike(first, second, settings):
        return True
    if len(first) < PART:
        return False
    strands = [second, np.flip(second)][: 1 + settings.reverse_complements]
    ours, theirs = _parts(first), np.concatenate([_parts(strand) for strand in strands])
    overlaps = ours @ theirs.T
    norms = np.outer(np.linalg.norm(ours, axis=1), np.linalg.norm(theirs, axis=1))
    return bool(((overlaps >= PART_STRENGTH) & (overlaps >= PART_COSINE * norms)).any())


def group_leaders(profiles: list[Profile], settings: Settings) -> list[int]:
    """For profiles in order of size, the index of the first of each one's group.

    Each joins the group of the largest that it is a variant of, so a composite links no two groups.
    """
    leaders: list[int] = []
    for index, profile in enumerate(profiles):
        kin = (i for i in range(index) if are_variants(profiles[i], profile, settings))
        leaders.append(next(map(leaders.__getitem__, kin), index))
    return leaders


def _parts(profile: Profile) -> NDArray[np.float64]:
    return sliding_window_view(profile.ravel(), 4 * PART)[::4]
