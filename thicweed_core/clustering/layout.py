"""Centre each motif in its window, with related ones on one strand and in register."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.sequences import Sequences
from thicweed_core.clustering.describe import core_of
from thicweed_core.clustering.groups import Group
from thicweed_core.clustering.settings import Settings
from thicweed_core.clustering.variants import are_variants
from thicweed_core.motifs.alignment import align, profile

SAMPLE = 1000


class _Logo(NamedTuple):
    """A group, with its profile and core as they lie in its window now."""

    group: Group
    profile: NDArray[np.float64]
    core: tuple[int, int]

    @property
    def anchor(self) -> NDArray[np.float64]:
        """The profile with its weaker half halved, so that every spacer lines up on the other."""
        is_left = np.arange(len(self.profile))[:, None] < sum(self.core) / 2
        halves = self.profile * is_left, self.profile * ~is_left
        return (self.profile + max(halves, key=np.linalg.norm)) / 2

    def flipped(self) -> "_Logo":
        width, (start, end) = len(self.profile), self.core
        return _Logo(
            self.group.flipped(width), self.profile[::-1, ::-1], (width - end, width - start)
        )


Family = list[tuple[_Logo, int]]  # each logo, and the shift that lays it on the first


def lay_out(groups: list[Group], sequences: Sequences, settings: Settings) -> list[Group]:
    assert settings.window is not None
    families: list[Family] = []
    for group in sorted(groups, key=len, reverse=True):
        if group.kind == "motif":
            counts = group.thinned(SAMPLE).counts(sequences, settings.window)
            _adopt(_Logo(group, profile(counts), core_of(counts)), families, settings)
    placed = [group for family in families for group in _centred(family, settings)]
    return placed + [group for group in groups if group.kind != "motif"]


def _adopt(logo: _Logo, families: list[Family], settings: Settings) -> None:
    """Add the logo to the family of its largest relative, or start a family with it."""
    freedom = {"shifts": settings.shifts, "both_strands": settings.reverse_complements}
    placed = [(other, shift, family) for family in families for other, shift in family]
    for other, shift, family in sorted(placed, key=lambda each: -len(each[0].group)):
        if are_variants(other.profile, logo.profile, settings):
            best = align(other.anchor, logo.profile, **freedom)
            family.append((logo.flipped() if best.reverse else logo, shift + best.shift))
            break
    else:
        # The purine-rich strand, so that a motif reads the same way in every data set.
        is_reversed = settings.reverse_complements and logo.profile[:, [0, 2]].sum() < 0
        families.append([(logo.flipped() if is_reversed else logo, 0)])


def _centred(family: Family, settings: Settings) -> list[Group]:
    """Centre the first core, as far as the others still fit; a core is never cut for register."""
    if not settings.shifts:
        return [logo.group for logo, _ in family]
    leader = family[0][0]
    width = len(leader.profile)
    leftmost = -min(logo.core[0] + shift for logo, shift in family)
    rightmost = width - max(logo.core[1] + shift for logo, shift in family)
    common = (width - sum(leader.core)) // 2
    if leftmost <= rightmost:
        common = min(max(common, leftmost), rightmost)
    return [
        logo.group.shifted(min(max(common + shift, -logo.core[0]), width - logo.core[1]))
        for logo, shift in family
    ]
