"""Group the clusters of many data sets into families of like motifs."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.motif import Motif
from thicweed_core.clustering.result import Cluster
from thicweed_core.motifs.alignment import Alignment, align, best_overlaps, profile
from thicweed_core.motifs.labels import FLAT, is_named, without_arrangement
from thicweed_core.motifs.match import Match
from thicweed_core.motifs.proteins import key_of, protein_names

# Two motifs are alike as wholes, or share a long part, as the spacer variants of one motif do.
MIN_COSINE = 0.7
MIN_PART_COSINE, MIN_PART_COLUMNS = 0.5, 5
MIN_COLUMNS = 3  # a cluster with less than this many fixed bases' worth has no motif to compare

_VOTERS = 5  # the largest clusters, whose matches may stand for a family
_SAME_COSINE = 0.8
_FIXED_COLUMN = 0.75  # the squared length of a column that always has one base


class Member(NamedTuple):
    """A cluster of one data set, which has `peaks` peaks in all."""

    dataset: str
    peaks: int
    cluster: Cluster

    @property
    def share(self) -> float:
        return self.cluster.size / self.peaks


@dataclass(eq=False)
class Family:
    """The first member is the largest. `name` is the commonest label, less its arrangement."""

    members: list[Member]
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


def group_families(clusters: Iterable[Member]) -> list[Family]:
    """Named clusters go by their labels, and the others by their logos.

    Families of motifs come before those of repeats, and then those in most data sets first.
    Clusters with no motif to compare are in no family.
    """
    by_name = defaultdict[str, list[Member]](list)
    for found in sorted(clusters, key=lambda found: -found.cluster.size):
        if found.cluster.label != FLAT:
            by_name[_site_name(found.cluster)].append(found)
    unnamed = by_name.pop("", [])
    families = _by_label(by_name) + _by_logo(unnamed)
    families.sort(key=lambda f: (f.is_repeat, -len(f.datasets), -f.members[0].cluster.size))
    numbers = {"unknown": count(1), "repeat": count(1)}
    for family in families:
        word = "repeat" if family.is_repeat else "unknown"
        family.name = family.name or f"{word} {next(numbers[word])}"
    return families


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


def _site_name(cluster: Cluster) -> str:
    """Folders of earlier releases have a match, but no label."""
    label = cluster.label or (cluster.match.name if cluster.match else "")
    return without_arrangement(label) if cluster.kind == "motif" and is_named(label) else ""


def _by_label(by_name: dict[str, list[Member]]) -> list[Family]:
    """Labels that list a protein in common, for all but equal logos, are one family."""
    families: list[Family] = []
    listing = defaultdict[str, list[Family]](list)
    for name, members in sorted(by_name.items(), key=lambda item: -len(item[1])):
        proteins = name.split("/") if " + " not in name else [name]
        kin = (family for protein in proteins for family in listing[protein])
        same = next((f for f in kin if f.place(members[0].cluster).cosine >= _SAME_COSINE), None)
        if same:
            same.members += members
            continue
        families.append(Family(members, _known_motif(name, members), name))
        for protein in proteins:
            listing[protein].append(families[-1])
    for family in families:
        family.members.sort(key=lambda found: -found.cluster.size)
    return families


def _by_logo(clusters: list[Member]) -> list[Family]:
    """Each cluster, in turn, joins the family whose first member it is most like, or founds one."""
    width = max((found.cluster.motif.width for found in clusters), default=0)
    families: list[Family] = []
    founders, norms = np.zeros((len(clusters), width, 4)), np.zeros(len(clusters))
    for found in clusters:
        outline, known = _padded(outline_of(found.cluster), width), len(families)
        if (norm := np.linalg.norm(outline)) ** 2 < MIN_COLUMNS * _FIXED_COLUMN:
            continue
        overlaps = best_overlaps(outline, founders[:known])
        cosines = overlaps / norms[:known] / norm
        partly = (cosines >= MIN_PART_COSINE) & (overlaps >= MIN_PART_COLUMNS * _FIXED_COLUMN)
        if (alike := (cosines >= MIN_COSINE) | partly).any():
            families[np.where(alike, cosines, 0).argmax()].members.append(found)
        else:
            founders[known], norms[known] = outline, norm
            families.append(Family([found]))
    return families


def _known_motif(name: str, members: list[Member]) -> Match | None:
    """The largest clusters' best match that the label speaks of."""
    stems = tuple(key_of(part) for part in re.split(r"/| \+ ", name))
    matches = [match for found in members[:_VOTERS] for match in found.cluster.matches]
    listed = [m for m in matches if key_of(protein_names(m.motif)[0]).startswith(stems)]
    return next(iter(listed or [match for match in matches if match.significant]), None)
