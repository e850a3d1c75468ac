"""What the report says of one data set, read from its folder."""

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.effects import Effect, read_effects
from thicweed_core.base.motif import Motif
from thicweed_core.clustering.result import Cluster
from thicweed_core.finders.settings import LABELS
from thicweed_core.io.meme import read_meme
from thicweed_core.io.tsv import read_tsv
from thicweed_core.stores.clustering import read_clusters
from thicweed_core.stores.folder import read_record

_MOST_BINS = 31


@dataclass(frozen=True, kw_only=True)
class Source:
    """A result folder. `files` are the paths in it that this run made; older ones are ignored."""

    folder: Path
    files: Collection[str]
    name: str
    factor: str = ""
    cell: str = ""


class Positions(NamedTuple):
    """Sites by their offset from the summit, in equal bins from `-reach` to `reach`."""

    counts: NDArray[np.int64]
    reach: int
    median_distance: float


class Finder(NamedTuple):
    """Each motif comes with its row of motifs.tsv."""

    name: str
    motifs: list[tuple[Motif, dict[str, str]]]


@dataclass(frozen=True, kw_only=True)
class Results:
    source: Source
    record: dict[str, Any]  # run.json
    clusters: list[Cluster]
    positions: dict[int, Positions]
    statuses: Counter[str] = field(default_factory=Counter)
    replicates: int = 1
    has_coordinates: bool = False
    effects: list[Effect] = field(default_factory=list)
    finders: list[Finder] = field(default_factory=list)
    enrichment: list[dict[str, str]] = field(default_factory=list)

    @property
    def size(self) -> int:
        return self.record["sequences"]

    @property
    def without_motif(self) -> int:
        return self.size - sum(cluster.size for cluster in self.clusters)

    @property
    def motif_clusters(self) -> list[Cluster]:
        return [cluster for cluster in self.clusters if cluster.kind == "motif"]

    @property
    def named_sizes(self) -> list[tuple[str, int]]:
        """The peaks under each name that a cluster of the kind motif got, most first."""
        sizes = Counter[str]()
        for cluster in self.motif_clusters:
            if cluster.match:
                sizes[cluster.match.name] += cluster.size
        return sizes.most_common()


def read_results(source: Source) -> Results:
    folder, files = source.folder, source.files
    peaks = read_tsv(folder / "peaks.tsv") if "peaks.tsv" in files else {}
    enrichment = "finders/enrichment.tsv"
    return Results(
        source=source,
        record=read_record(folder),
        clusters=read_clusters(folder),
        positions=_read_positions(folder / "positions.tsv"),
        statuses=Counter(peaks.get("status", ())),
        replicates=len(set(peaks.get("file", ()))),
        has_coordinates=any(summit.isdecimal() for summit in peaks.get("summit", ())),
        effects=read_effects(folder / "effects.tsv") if "effects.tsv" in files else [],
        finders=[
            _read_finder(folder / path.parent)
            for path in map(PurePosixPath, files)
            if path.match("finders/*/motifs.meme")
        ],
        enrichment=read_rows(folder / enrichment) if enrichment in files else [],
    )


def read_rows(path: Path) -> list[dict[str, str]]:
    table = read_tsv(path)
    return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]


def _read_finder(folder: Path) -> Finder:
    motifs = zip(read_meme(folder / "motifs.meme"), read_rows(folder / "motifs.tsv"), strict=True)
    return Finder(LABELS[folder.name], list(motifs))


def _read_positions(path: Path) -> dict[int, Positions]:
    """All clusters share their bins, and the summit lies in the middle of one."""
    table = read_tsv(path)
    labels, offsets, sites = (np.array(table[name], int) for name in ("cluster", "offset", "sites"))
    farthest = int(np.abs(offsets).max(initial=10))
    width = (2 * farthest // _MOST_BINS + 1) | 1
    side = (farthest + width // 2) // width
    bins = (offsets + width // 2) // width + side
    positions = {}
    for number in np.unique(labels).tolist():
        own = labels == number
        counts = np.bincount(np.repeat(bins[own], sites[own]), minlength=2 * side + 1)
        median = float(np.median(np.repeat(np.abs(offsets[own]), sites[own])))
        positions[number] = Positions(counts, side * width + width // 2, median)
    return positions
