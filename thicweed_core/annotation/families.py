"""The one catalogue of a run's motifs: those of all its data sets, in families."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.summary import has_share, holds_site, is_doubtful, name_of
from thicweed_core.base.motif import Motif
from thicweed_core.model.result import Cluster
from thicweed_core.model.variants import Profile, leaders_by_name
from thicweed_core.motifs.alignment import Alignment, align, best_overlaps, padded, profile
from thicweed_core.motifs.labels import FLAT, is_named, without_arrangement
from thicweed_core.motifs.match import Match
from thicweed_core.motifs.proteins import key_of, protein_names

DECIMALS = 4  # that a data set's summary keeps of a logo; no more may decide anything here

_LEAST_STRENGTH = 1.5  # the squared length of a profile of two fixed bases; less is no motif
_VOTERS = 5  # the first members, whose matches may stand for a family
_CANDIDATES = 20  # the surest members, of which the most typical is put first
_WORD = 12  # letters in the name of an unknown motif


class Member(NamedTuple):
    """A found motif of a data set; or, where none was found, a cluster."""

    dataset: str
    cluster: Cluster


@dataclass(eq=False)
class Family:
    """The first member stands for all. One with a flat logo is like nothing, and stays alone."""

    members: list[Member]
    name: str = ""

    @property
    def id(self) -> str:
        """MEME allows no space in a name."""
        return "_".join(self.name.split())

    @property
    def label(self) -> str:
        """Its name, if that is of something known."""
        return self.name if _commonest_name(self) else ""

    @property
    def typical(self) -> Cluster:
        return self.members[0].cluster

    @property
    def motif(self) -> Motif:
        return _as_kept(self.typical, self.id)

    @cached_property
    def is_flat(self) -> bool:
        return _is_flat(self.typical)

    @cached_property
    def variants(self) -> dict[str, list[Cluster]]:
        """By data set, with its own site first, or else the largest. That one stands for all."""
        variants: dict[str, list[Cluster]] = {}
        for dataset, each in sorted(self.members, key=lambda m: (not m[1].own, m[1].number)):
            variants.setdefault(dataset, []).append(each)
        return variants

    @property
    def known(self) -> Match | None:
        """The first members' best match that the name speaks of."""
        stems = tuple(_proteins(_commonest_name(self)))
        matches = [match for each in self.members[:_VOTERS] for match in each.cluster.matches]
        listed = [m for m in matches if key_of(protein_names(m.motif)[0]).startswith(stems)]
        return next(iter(listed or [m for m in matches if stems and m.significant]), None)

    def place(self, cluster: Cluster) -> Alignment:
        """How a cluster's window lies on the first member's."""
        return _lay(_in_window(self.typical), _in_window(cluster))

    @cached_property
    def found(self) -> dict[str, Cluster]:
        """By data set, the member whose share is the family's."""
        return {name: first for name, (first, *_) in self.variants.items() if has_share(first)}


def group_families(motifs: Mapping[str, Sequence[Cluster]]) -> list[Family]:
    """The families of all that hold a site, those in most data sets first."""
    members = (Member(name, c) for name in motifs for c in motifs[name] if holds_site(c) and c.size)
    ranked = sorted(members, key=_rank)
    clear = [each for each in ranked if not _is_flat(each.cluster)]
    names = [_proteins(_site_name(each.cluster)) for each in clear]
    leaders = leaders_by_name([_profile(each.cluster) for each in clear], names)
    homes: dict[int, Family] = {}
    for member, leader in zip(clear, leaders, strict=True):
        homes.setdefault(leader, Family([])).members.append(member)
    families = [*homes.values(), *(Family([each]) for each in ranked if _is_flat(each.cluster))]
    families.sort(key=lambda f: (-len(f.variants), -sum(each.size for _, each in f.members)))
    seen = Counter[str]()
    for family in families:
        family.members.insert(0, family.members.pop(_most_typical(family.members[:_CANDIDATES])))
        # A number in place of the word would change as the run grows.
        name = _commonest_name(family) or f"unknown {_word(family.motif)}".strip()
        seen[name] += 1
        family.name = name + f" ({seen[name]})" * (seen[name] > 1)
    return families


def place_motif(motif: Motif, cluster: Cluster) -> Alignment:
    """How a motif of any width lies on a cluster's window."""
    return _lay(_in_window(cluster), motif.probabilities - 0.25)


def in_frame(motif: Motif, placing: Alignment, columns: NDArray[np.int64]) -> Motif:
    """What a motif has at these columns of the window that it was laid on; flat beyond its ends."""
    oriented = motif.reverse_complement() if placing.reverse else motif
    inside = (columns >= placing.shift) & (columns < placing.shift + motif.width)
    shown = oriented.probabilities.take(columns - placing.shift, axis=0, mode="clip")
    return Motif(motif.id, np.where(inside[:, None], shown, 0.25), motif.sites)


def _rank(member: Member) -> tuple[bool, bool, bool, int]:
    """The surest first, as those found the families."""
    cluster = member.cluster
    is_variant = cluster.group not in (0, cluster.number)
    return is_variant, is_doubtful(cluster), not cluster.own, -cluster.size


def _most_typical(members: list[Member]) -> int:
    """The place of the one that is most like the others; of equals, the first."""
    if len(members) < 3:
        return 0
    width = max(each.cluster.core.width for each in members)
    units = np.array([padded(_profile(each.cluster), width) for each in members])
    units /= np.linalg.norm(units, axis=(1, 2), keepdims=True)
    return int(np.round([best_overlaps(each, units).mean() for each in units], 2).argmax())


def _as_kept(cluster: Cluster, id: str) -> Motif:
    shares = cluster.core.probabilities.round(DECIMALS)
    return Motif(id, shares / shares.sum(axis=1, keepdims=True), cluster.size)


def _is_flat(cluster: Cluster) -> bool:
    return cluster.label == FLAT or float((_profile(cluster) ** 2).sum()) < _LEAST_STRENGTH


def _profile(cluster: Cluster) -> Profile:
    """Of the core, against even bases, since data sets differ in composition."""
    return profile(cluster.size * cluster.core.probabilities.round(DECIMALS), 0.5)


def _in_window(cluster: Cluster) -> Profile:
    margins = cluster.core_start, cluster.motif.width - cluster.core_end
    return np.pad(_profile(cluster), (margins, (0, 0)))


def _lay(fixed: Profile, moving: Profile) -> Alignment:
    """`shift` is the column of `fixed` where `moving` starts, once it is on the right strand."""
    width = max(len(fixed), len(moving))
    best = align(padded(fixed, width), padded(moving, width))
    return best._replace(shift=best.shift + best.reverse * (width - len(moving)))


def _site_name(cluster: Cluster) -> str:
    label = name_of(cluster).removeprefix("like ")  # earlier releases have only a match
    return without_arrangement(label) if cluster.kind == "motif" and is_named(label) else ""


def _proteins(name: str) -> set[str]:
    return {key_of(part) for part in re.split(r"/| \+ ", name) if part}


def _commonest_name(family: Family) -> str:
    """Of its members' labels, less their arrangements, by their peaks; none if most have none."""
    names = Counter[str]()
    for each in family.members:
        names[_site_name(each.cluster)] += each.cluster.size
    return max(names, key=lambda name: (names[name], bool(name)))


def _word(core: Motif) -> str:
    """The consensus of the most informative stretch."""
    start = int(np.convolve(core.information, np.ones(min(_WORD, core.width)), "valid").argmax())
    return core.consensus[start : start + _WORD].strip("N")
