"""Centre each motif in its window, with related ones on one strand and in register."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.model.settings import Settings
from thicweed_core.model.variants import kinships
from thicweed_core.motifs.alignment import align


class Placing(NamedTuple):
    """How to move a logo: flip it if `reverse`, then move it right."""

    reverse: bool = False
    shift: int = 0


class _Logo(NamedTuple):
    """The profile and core of a logo, as they lie in its window now."""

    number: int
    profile: NDArray[np.float64]
    core: tuple[int, int]
    reverse: bool = False

    @property
    def anchor(self) -> NDArray[np.float64]:
        """The profile with its weaker half halved, so that every spacer lines up on the other."""
        is_left = np.arange(len(self.profile))[:, None] < sum(self.core) / 2
        halves = self.profile * is_left, self.profile * ~is_left
        return (self.profile + max(halves, key=np.linalg.norm)) / 2

    def flipped(self) -> "_Logo":
        width, (start, end) = len(self.profile), self.core
        core = width - end, width - start
        return self._replace(profile=self.profile[::-1, ::-1], core=core, reverse=True)


Family = list[tuple[_Logo, int]]  # each logo, and the shift that lays it on the first


def lay_out(
    logos: list[tuple[NDArray[np.float64], tuple[int, int]]], settings: Settings
) -> list[Placing]:
    """A placing for each profile and core. They come in order of size."""
    families: list[Family] = []
    for number, is_kin in enumerate(kinships([profile for profile, _ in logos], settings)):
        _adopt(_Logo(number, *logos[number]), is_kin, families, settings)
    placings = dict(each for family in families for each in _centred(family, settings))
    return [placings[number] for number in range(len(logos))]


def _adopt(logo: _Logo, is_kin: NDArray, families: list[Family], settings: Settings) -> None:
    """Add the logo to the family of its largest relative, or start a family with it."""
    freedom = {"shifts": settings.shifts, "both_strands": settings.reverse_complements}
    placed = [(other, shift, family) for family in families for other, shift in family]
    for other, shift, family in sorted(placed, key=lambda each: each[0].number):
        if is_kin[other.number]:
            is_wider = np.ptp(logo.core) > np.ptp(other.core)
            best = align(other.anchor if is_wider else other.profile, logo.profile, **freedom)
            family.append((logo.flipped() if best.reverse else logo, shift + best.shift))
            break
    else:
        # The purine-rich strand, so that a motif reads the same way in every data set.
        is_reversed = settings.reverse_complements and logo.profile[:, [0, 2]].sum() < 0
        families.append([(logo.flipped() if is_reversed else logo, 0)])


def _centred(family: Family, settings: Settings) -> list[tuple[int, Placing]]:
    """Centre the first core, as far as the others still fit; a core is never cut for register."""
    if not settings.shifts:
        return [(logo.number, Placing(logo.reverse)) for logo, _ in family]
    leader = family[0][0]
    width = len(leader.profile)
    leftmost = -min(logo.core[0] + shift for logo, shift in family)
    rightmost = width - max(logo.core[1] + shift for logo, shift in family)
    common = (width - sum(leader.core)) // 2
    if leftmost <= rightmost:
        common = min(max(common, leftmost), rightmost)
    shifts = [min(max(common + s, -logo.core[0]), width - logo.core[1]) for logo, s in family]
    return [
        (logo.number, Placing(logo.reverse, shift))
        for (logo, _), shift in zip(family, shifts, strict=True)
    ]
