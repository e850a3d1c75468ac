"""What the report says of one data set, read from its folder."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.digest import CENTRAL_SHARE
from thicweed_core.annotation.effects import Effect, read_effects
from thicweed_core.annotation.signal_table import by_strand
from thicweed_core.annotation.summary import Answer, has_share, is_partner
from thicweed_core.annotation.tracks import KINDS
from thicweed_core.base.motif import Motif
from thicweed_core.finders.settings import LABELS
from thicweed_core.io.motifs.meme import read_meme
from thicweed_core.io.tsv import read_dicts, read_tsv
from thicweed_core.model.grammar import Grammar
from thicweed_core.model.result import Cluster, Pair, Unreported, partners_among
from thicweed_core.results.clustering import read_clusters, stored_answer
from thicweed_core.results.folder import read_record
from thicweed_core.results.grammar import read_grammar
from thicweed_core.results.motifs import FOUND_FILES, PARTNER_FILES, read_motifs, read_unreported
from thicweed_core.results.sites import SITE_FILES, read_pairs
from thicweed_core.results.specific import SpecificRow, read_specific
from thicweed_core.views.pages.files import OWN_FILES

_MOST_BINS = 31


@dataclass(frozen=True, kw_only=True)
class Source:
    """A result folder. `files` are the paths in it that this run made; older ones are ignored."""

    folder: Path
    files: Collection[str]
    name: str
    factor: str = ""
    cell: str = ""
    tracks: Mapping[str, str] = field(default_factory=dict)  # the kind of each, by name
    comparisons: Collection[str] = ()  # the folders of those that it is in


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
    motifs: list[Cluster] = field(default_factory=list)
    pairs: list[Pair] = field(default_factory=list)  # the surest first
    grammar: Grammar = field(default_factory=Grammar)
    unreported: tuple[Unreported, ...] = ()
    specific: list[SpecificRow] = field(default_factory=list)

    @cached_property
    def answer(self) -> Answer:
        return stored_answer(self.record, self.motifs, self.clusters)

    @property
    def is_assessed(self) -> bool:
        """Whether it was compared with other factors."""
        return bool((compendium := self.record.get("compendium")) and not compendium["caveat"])

    @property
    def drew_controls(self) -> bool:
        return "controls.fa" in self.source.files

    @property
    def by_id(self) -> dict[str, Cluster]:
        return {cluster.motif.id: cluster for cluster in self.motifs}

    @property
    def listed_motifs(self) -> list[Cluster]:
        """The found motifs. Of an earlier release's, only the partners are not also clusters."""
        return [motif for motif in self.motifs if has_share(motif) or is_partner(motif)]

    @property
    def partners(self) -> list[Cluster]:
        return partners_among(self.motifs, self.clusters)

    @property
    def size(self) -> int:
        return self.record["sequences"]

    @property
    def track_reaches(self) -> dict[str, int]:
        """For each measured track, the bp on each side of the summit that its mean covers."""
        measured = {effect.measure for effect in self.effects if effect.source == "track"}
        return {
            name: round(CENTRAL_SHARE * KINDS[kind].span)
            for name, kind in self.source.tracks.items()
            if measured & {name, *by_strand(name, "+-")}
        }

    def unit_of(self, effect: Effect) -> str:
        if effect.source == "genes":
            return "bp; lower is nearer"
        if effect.source == "compendium":
            return "other factors with a peak there"
        if effect.source == "peaks":
            return "percentile in its replicate" if self.replicates > 1 else "the peak file's score"
        reaches = self.track_reaches
        reach = reaches.get(effect.measure) or reaches.get(effect.measure.rpartition(", ")[0])
        return f"mean signal within {reach} bp" if reach else "mean signal at the summit"

    def files_of(self, cluster: Cluster) -> dict[str, Path]:
        """The files that hold this cluster alone, by the word that links each."""
        stem = self.source.folder / "clusters" / cluster.motif.id
        paths = {word: stem.with_suffix(suffix) for word, suffix in OWN_FILES.items()}
        return {word: p for word, p in paths.items() if p.is_file() and p.stat().st_size}


def read_results(source: Source) -> Results:
    folder = source.folder
    # Not every clustering writes these, so the workflow cannot list them. None is ever stale.
    refined = (f for f in (*FOUND_FILES, *PARTNER_FILES, *SITE_FILES) if (folder / f).exists())
    files = dict.fromkeys([*source.files, *refined])
    files = {file: None for file in files if not (folder / file).is_dir()}  # no server need list it
    peaks = read_tsv(folder / "peaks.tsv") if "peaks.tsv" in files else {}
    enrichment = "finders/enrichment.tsv"
    return Results(
        source=replace(source, files=files),
        record=read_record(folder),
        clusters=read_clusters(folder),
        positions=_read_positions(folder / "positions.tsv"),
        statuses=Counter(peaks.get("status", ())),
        replicates=len(set(peaks.get("file", ()))),
        has_coordinates=any(summit.isdecimal() for summit in peaks.get("summit", ())),
        effects=read_effects(folder / "effects.tsv") if "effects.tsv" in files else [],
        finders=[
            read_finder(folder / path.parent, path.parent.name)
            for path in map(PurePosixPath, files)
            if path.match("finders/*/motifs.meme")
        ],
        enrichment=read_dicts(folder / enrichment) if enrichment in files else [],
        motifs=read_motifs(folder),
        pairs=read_pairs(folder),
        unreported=read_unreported(folder),
        specific=read_specific(folder) if "specific.tsv" in files else [],
        grammar=read_grammar(folder),
    )


def read_finder(folder: Path, method: str) -> Finder:
    motifs = zip(read_meme(folder / "motifs.meme"), read_dicts(folder / "motifs.tsv"), strict=True)
    return Finder(LABELS[method], list(motifs))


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
