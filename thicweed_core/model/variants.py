"""Which motifs are variants of one: they are alike as wholes, or share a strong part."""

from collections.abc import Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from thicweed_core.model.settings import Settings
from thicweed_core.motifs.alignment import align, best_overlaps, padded

ALIKE = 0.75  # the cosine between two whole profiles
SAME = 0.9  # at which they are one even under two names
UNRELATED = 0.5  # and that below which they owe each other nothing
PART = 8  # columns: about a half site
PART_COSINE = 0.9
PART_STRENGTH = 2.5  # the inner product of the two parts; a fixed base adds 0.75

Profile = NDArray[np.float64]


def are_alike(first: Profile, second: Profile, settings: Settings) -> bool:
    best = align(first, second, shifts=settings.shifts, both_strands=settings.reverse_complements)
    return best.cosine >= ALIKE


def are_variants(first: Profile, second: Profile, settings: Settings) -> bool:
    return bool(kinships([first, second], settings)[0, 1])


def kinships(profiles: list[Profile], settings: Settings) -> NDArray[np.bool_]:
    """For each two profiles, whether they are variants."""
    if not profiles:
        return np.zeros((0, 0), bool)
    ours = np.array([padded(each, max(map(len, profiles))) for each in profiles])
    (count, width, _), norms = ours.shape, np.linalg.norm(ours, axis=(1, 2))
    theirs = np.vstack([ours, ours[:, ::-1, ::-1]][: 1 + settings.reverse_complements])
    spectra = np.fft.rfft(theirs, 2 * width, axis=1).transpose(1, 0, 2)
    overlaps = np.fft.irfft(spectra[:, :count] @ spectra.conj().transpose(0, 2, 1), axis=0)
    overlaps = overlaps[: None if settings.shifts else 1].max(axis=0)
    overlaps = overlaps.reshape(count, -1, count).max(axis=1)
    is_kin = overlaps >= ALIKE * np.outer(norms, norms) + 1e-12
    if width >= PART:
        (owners, parts), (others, rivals) = _strong_parts(ours), _strong_parts(theirs)
        lengths = [np.linalg.norm(each, axis=1, keepdims=True) for each in (parts, rivals)]
        cosines = (parts / lengths[0]).astype(np.float32) @ (rivals / lengths[1]).T.astype(
            np.float32
        )
        first, second = np.divmod(np.flatnonzero(cosines >= PART_COSINE), len(rivals) or 1)
        is_strong = (parts[first] * rivals[second]).sum(axis=1) >= PART_STRENGTH
        is_kin[owners[first[is_strong]], others[second[is_strong]] % count] = True
    return is_kin


def group_leaders(profiles: list[Profile], settings: Settings) -> list[int]:
    """For profiles in order of size, the index of the first of each one's family."""
    return leaders_of(kinships(profiles, settings))


def leaders_of(are_kin: NDArray[np.bool_]) -> list[int]:
    """The same, from who is a variant of whom.

    Each joins the largest leader that it is a variant of, so a composite links no two.
    """
    leaders: list[int] = []
    for index, is_kin in enumerate(are_kin):
        leaders.append(next((leader for leader in leaders if is_kin[leader]), index))
    return leaders


def leaders_by_name(profiles: list[Profile], names: Sequence[set[str]]) -> list[int]:
    """`group_leaders` for many data sets, whose motifs have the names of proteins.

    Among thousands, chains of variants would join all. So each is set against the leaders alone,
    and joins the most alike. A shared part will do under one name, and two names keep two apart.
    """
    width, settings = max(map(len, profiles), default=0), Settings()
    units = np.array([padded(each, width) / np.linalg.norm(each) for each in profiles])
    founders: list[int] = []

    def is_kin(ours: int, theirs: int, cosine: float) -> bool:
        if names[ours] & names[theirs]:
            return are_variants(profiles[ours], profiles[theirs], settings)
        return cosine >= (SAME if names[ours] and names[theirs] else ALIKE)

    leaders = []
    for index, unit in enumerate(units):
        cosines = best_overlaps(unit, units[founders])
        near = sorted(np.flatnonzero(cosines >= UNRELATED), key=lambda i: -cosines[i])
        leaders.append(
            next((founders[i] for i in near if is_kin(index, founders[i], cosines[i])), index)
        )
        founders += [index] * (leaders[-1] == index)
    return leaders


def _strong_parts(profiles: NDArray[np.float64]) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Each stretch of PART columns that could match another, and the index of its profile.

    Both its halves must count, or any two motifs that end in the same four bases would match.
    """
    parts = sliding_window_view(profiles.reshape(len(profiles), -1), 4 * PART, axis=1)[:, ::4]
    halves = (parts**2).reshape(*parts.shape[:2], 2, -1).sum(axis=3)
    owners, places = np.nonzero(halves.min(axis=2) > np.maximum(halves.max(axis=2), 1) / 3)
    return owners, parts[owners, places]
