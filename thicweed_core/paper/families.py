"""Group the clusters of many data sets into families of like motifs."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.clustering.result import Cluster
from thicweed_core.motifs.alignment import Alignment, align, best_overlaps, profile
from thicweed_core.motifs.match import Match

# Two motifs are alike as wholes, or share a long part, as the spacer variants of one motif do.
MIN_COSINE = 0.7
MIN_PART_COSINE, MIN_PART_COLUMNS = 0.5, 5
MIN_COLUMNS = 3  # a cluster with less than this many fixed bases' worth has no motif to compare

_VOTERS = 5  # the largest clusters, which name a family
_CLOSE_FIT = 0.95
_FIXED_COLUMN = 0.75  # the squared length of a column that always has one base


class Found(NamedTuple):
    """A cluster of one data set, which has `peaks` peaks in all."""

    dataset: str
    peaks: int
    cluster: Cluster

    @property
    def share(self) -> float:
        return self.cluster.size / self.peaks


@dataclass(eq=False)
class Family:
    """The first member is the largest, and the one that the others were compared with."""

    members: list[Found]
    known: Match | None = None
    name: str = ""

    @property
    def datasets(self) -> set[str]:
        return {member.dataset for member in self.members}

    @property
    def is_repeat(self) -> bool:
        sizes = [m.cluster.size * (1 if m.cluster.kind == "motif" else -1) for m in self.members]
        return sum(sizes) < 0

    def place(self, cluster: Cluster) -> Alignment:
        """How a cluster's window lies on the first member's."""
        return _lay(outline_of(self.members[0].cluster), outline_of(cluster))


def group_families(clusters: Iterable[Found]) -> list[Family]:
    """Each cluster, largest first, joins the family that it is most like, or founds one.

    Families of motifs come before those of repeats, and then those in most data sets first.
    Clusters with no motif to compare are in no family.
    """
    ordered = sorted(clusters, key=lambda found: -found.cluster.size)
    width = max((found.cluster.motif.width for found in ordered), default=0)
    groups: list[list[Found]] = []
    founders = np.zeros((0, width, 4))
    for found in ordered:
        outline = _padded(outline_of(found.cluster), width)
        if np.vdot(outline, outline) < MIN_COLUMNS * _FIXED_COLUMN:
            continue
        if (index := _nearest(outline, founders, in_part=not _is_known(found.cluster))) is None:
            groups.append([found])
            founders = np.concatenate([founders, outline[None]])
        else:
            groups[index].append(found)
    return _named(groups)


def outline_of(cluster: Cluster) -> NDArray[np.float64]:
    """A cluster's profile with only its core, and faint columns made fainter still."""
    outline = _sharpened(profile(cluster.motif.probabilities * cluster.size))
    outline[: cluster.core_start] = outline[cluster.core_end :] = 0
    return outline


def place_motif(motif: Motif, cluster: Cluster) -> Alignment:
    """How a motif of any width lies on a cluster's window."""
    return _lay(outline_of(cluster), _sharpened(motif.probabilities - 0.25))


def _lay(fixed: NDArray[np.float64], moving: NDArray[np.float64]) -> Alignment:
    """`shift` is the column of `fixed` where `moving` starts, once it is on the right strand."""
    width = max(len(fixed), len(moving))
    best = align(_padded(fixed, width), _padded(moving, width))
    return best._replace(shift=best.shift + best.reverse * (width - len(moving)))


def _padded(outline: NDArray[np.float64], width: int) -> NDArray[np.float64]:
    return np.concatenate([outline, np.zeros((width - len(outline), 4))])


def _sharpened(columns: NDArray[np.float64]) -> NDArray[np.float64]:
    lengths = np.linalg.norm(columns, axis=1, keepdims=True)
    return columns * np.minimum(lengths / 0.5, 1)


def _is_known(cluster: Cluster) -> bool:
    """A known motif in its own right is no variant of another, whatever part they share."""
    match = cluster.match
    return match is not None and place_motif(match.motif, cluster).cosine >= MIN_COSINE


def _nearest(
    outline: NDArray[np.float64], founders: NDArray[np.float64], *, in_part: bool
) -> int | None:
    flat = founders.reshape(-1, outline.size)
    overlaps = best_overlaps(outline, flat)
    cosines = overlaps / np.linalg.norm(flat, axis=1) / np.linalg.norm(outline)
    partly = (cosines >= MIN_PART_COSINE) & (overlaps >= MIN_PART_COLUMNS * _FIXED_COLUMN)
    alike = (cosines >= MIN_COSINE) | (partly & in_part)
    return int(np.where(alike, cosines, 0).argmax()) if alike.any() else None


def _named(groups: list[list[Found]]) -> list[Family]:
    """Groups that get one name become one family."""
    by_name: dict[str | int, Family] = {}
    for index, members in enumerate(groups):
        known = _known_motif(members)
        by_name.setdefault(known.name if known else index, Family([], known)).members += members
    families = sorted(by_name.values(), key=lambda each: (each.is_repeat, -len(each.datasets)))
    numbers = count(1)
    for family in families:
        family.members.sort(key=lambda found: -found.cluster.size)
        family.name = family.known.name if family.known else f"unknown {next(numbers)}"
    return families


def _known_motif(members: list[Found]) -> Match | None:
    """Of the largest clusters' matches, the one that their peaks are most like on average."""
    clusters = [found.cluster for found in members[:_VOTERS]]
    matches = {m.motif.id: m for cluster in clusters for m in cluster.matches if m.significant}
    sizes = [cluster.size for cluster in clusters]
    fits = {
        key: float(np.average([place_motif(m.motif, c).cosine for c in clusters], weights=sizes))
        for key, m in matches.items()
    }
    if (best := max(fits.values(), default=0)) < MIN_PART_COSINE:
        return None
    # Many known motifs are all but equal, and the name should be typical of them.
    close = [matches[key] for key, fit in fits.items() if fit >= _CLOSE_FIT * best]
    kin = Counter(match.family for match in close)
    return max(close, key=lambda match: (kin[match.family], fits[match.motif.id]))
