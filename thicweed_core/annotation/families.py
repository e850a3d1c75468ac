"""The one catalogue of a run's motifs: its data sets' clusters and partners, in families."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.summary import holds_site, is_doubtful, is_partner, name_of
from thicweed_core.base.motif import Motif
from thicweed_core.model.result import Cluster
from thicweed_core.model.settings import Settings
from thicweed_core.model.variants import ALIKE, are_variants
from thicweed_core.motifs.alignment import Alignment, align, best_overlaps, padded
from thicweed_core.motifs.labels import FLAT, is_named, without_arrangement
from thicweed_core.motifs.match import Match
from thicweed_core.motifs.proteins import key_of, protein_names

DECIMALS = 4  # that a data set's summary keeps of a logo; no more may decide anything here

_LEAST_STRENGTH = 2.25  # the squared length of three fixed bases; less is no motif to compare
_VOTERS = 5  # the first members, whose matches may stand for a family
_CANDIDATES = 20  # the surest members, of which the most typical is put first
_WORD = 12  # letters in the name of an unknown motif
_ANY_PLACING = Settings()


class Member(NamedTuple):
    """A cluster or a partner of one data set, which has `peaks` peaks in all."""

    dataset: str
    peaks: int
    cluster: Cluster

    @property
    def share(self) -> float:
        return self.cluster.size / self.peaks


@dataclass(eq=False)
class Family:
    """The first member stands for all. One with a flat logo is like nothing, and stays alone."""

    members: list[Member]
    name: str = ""

    @property
    def typical(self) -> Cluster:
        return self.members[0].cluster

    @property
    def motif(self) -> Motif:
        """The matrix that is scanned for."""
        shares = self.typical.core.probabilities.round(DECIMALS)
        return Motif(self.name, shares / shares.sum(axis=1, keepdims=True), self.typical.size)

    @property
    def is_flat(self) -> bool:
        return _is_flat(self.typical)

    @property
    def datasets(self) -> set[str]:
        return {member.dataset for member in self.members}

    @property
    def known(self) -> Match | None:
        """The first members' best match that the name speaks of."""
        if not _site_names(self):
            return None
        stems = tuple(key_of(part) for part in re.split(r"/| \+ ", _site_names(self)[0]))
        matches = [match for each in self.members[:_VOTERS] for match in each.cluster.matches]
        listed = [m for m in matches if key_of(protein_names(m.motif)[0]).startswith(stems)]
        return next(iter(listed or [match for match in matches if match.significant]), None)

    def place(self, cluster: Cluster) -> Alignment:
        """How a cluster's window lies on the first member's."""
        return _lay(_in_window(self.typical), _in_window(cluster))


def group_families(members: Iterable[Member]) -> list[Family]:
    """The families of all that hold a site, those in most data sets first.

    The surest motifs found families. Each of the others joins the one that it is most like. A
    variant that is like none goes with the largest of its group.
    """
    ranked = sorted((each for each in members if holds_site(each.cluster)), key=_rank)
    founders = _Founders(max((each.cluster.core.width for each in ranked), default=0), len(ranked))
    homes: dict[tuple[str, int], Family] = {}
    for member in ranked:
        cluster = member.cluster
        family = founders.kin_of(cluster)
        if not family and _is_variant(cluster):
            family = homes.get((member.dataset, cluster.group))
        family = family or founders.add(cluster)
        family.members.append(member)
        if not is_partner(cluster):
            homes[member.dataset, cluster.number] = family
    families = founders.families
    families.sort(key=lambda f: (-len(f.datasets), -sum(each.share for each in f.members)))
    seen = Counter[str]()
    for family in families:
        family.members.insert(0, family.members.pop(_most_typical(family.members[:_CANDIDATES])))
        # A number in place of the word would change as the run grows.
        names = _site_names(family) or [f"unknown {_word(family.motif)}".strip()]
        seen[name := names[0]] += 1
        family.name = name + f" ({seen[name]})" * (seen[name] > 1)
    return families


def members_of(dataset: str, peaks: int, clusters: Sequence[Cluster]) -> list[Member]:
    return [Member(dataset, peaks, cluster) for cluster in clusters]


def place_motif(motif: Motif, cluster: Cluster) -> Alignment:
    """How a motif of any width lies on a cluster's window."""
    return _lay(_in_window(cluster), _outline(motif))


class _Founders:
    """The families so far, with the outlines of their first members."""

    def __init__(self, width: int, most: int) -> None:
        self.families: list[Family] = []
        self._outlines, self._norms = np.zeros((most, width, 4)), np.full(most, np.inf)
        self._by_name = defaultdict[str, list[int]](list)

    def add(self, cluster: Cluster) -> Family:
        number = len(self.families)
        if not _is_flat(cluster):
            self._outlines[number] = self._padded(cluster)
            self._norms[number] = np.linalg.norm(self._outlines[number])
            self._by_name[_site_name(cluster)].append(number)
        self.families.append(Family([]))
        return self.families[-1]

    def kin_of(self, cluster: Cluster) -> Family | None:
        """Under one name, a shared part is enough. Otherwise the wholes must be alike."""
        if _is_flat(cluster) or not (count := len(self.families)):
            return None
        outline, name = self._padded(cluster), _site_name(cluster)
        for number in self._by_name[name] if name else ():
            if are_variants(self._outlines[number], outline, _ANY_PLACING):
                return self.families[number]
        cosines = best_overlaps(outline, self._outlines[:count]) / self._norms[:count]
        is_alike = cosines.max() >= ALIKE * np.linalg.norm(outline)
        return self.families[cosines.argmax()] if is_alike else None

    def _padded(self, cluster: Cluster) -> NDArray[np.float64]:
        return padded(_outline(cluster.core), self._outlines.shape[1])


def _rank(member: Member) -> tuple[bool, bool, bool, int]:
    cluster = member.cluster
    return _is_variant(cluster), is_doubtful(cluster), not cluster.own, -cluster.size


def _most_typical(members: list[Member]) -> int:
    """The place of the one that is most like the others; of equals, the first."""
    if len(members) < 3:
        return 0
    width = max(each.cluster.core.width for each in members)
    outlines = np.array([padded(_outline(each.cluster.core), width) for each in members])
    outlines /= np.linalg.norm(outlines, axis=(1, 2), keepdims=True) + 1e-12
    return int(np.round([best_overlaps(each, outlines).mean() for each in outlines], 2).argmax())


def _is_variant(cluster: Cluster) -> bool:
    return not is_partner(cluster) and cluster.group not in (0, cluster.number)


def _is_flat(cluster: Cluster) -> bool:
    return cluster.label == FLAT or float((_outline(cluster.core) ** 2).sum()) < _LEAST_STRENGTH


def _outline(motif: Motif) -> NDArray[np.float64]:
    """How each column departs from even shares, with faint columns made fainter still."""
    columns = motif.probabilities.round(DECIMALS) - 0.25
    return columns * np.minimum(np.linalg.norm(columns, axis=1, keepdims=True) / 0.5, 1)


def _in_window(cluster: Cluster) -> NDArray[np.float64]:
    margins = cluster.core_start, cluster.motif.width - cluster.core_end
    return np.pad(_outline(cluster.core), (margins, (0, 0)))


def _lay(fixed: NDArray[np.float64], moving: NDArray[np.float64]) -> Alignment:
    """`shift` is the column of `fixed` where `moving` starts, once it is on the right strand."""
    width = max(len(fixed), len(moving))
    best = align(padded(fixed, width), padded(moving, width))
    return best._replace(shift=best.shift + best.reverse * (width - len(moving)))


def _site_name(cluster: Cluster) -> str:
    label = name_of(cluster).removeprefix("like ")  # earlier releases have only a match
    return without_arrangement(label) if cluster.kind == "motif" and is_named(label) else ""


def _site_names(family: Family) -> list[str]:
    """Its members' labels, less their arrangements, the commonest first."""
    names = Counter(filter(None, (_site_name(each.cluster) for each in family.members)))
    return [name for name, _ in names.most_common()]


def _word(core: Motif) -> str:
    """The consensus of the most informative stretch."""
    start = int(np.convolve(core.information, np.ones(min(_WORD, core.width)), "valid").argmax())
    return core.consensus[start : start + _WORD].strip("N")
