"""What the report says of a run, and of each data set as read from its folder."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.digest import CENTRAL_SHARE
from thicweed_core.annotation.effects import Effect, read_effects
from thicweed_core.annotation.signal_table import by_strand
from thicweed_core.annotation.summary import has_share, is_partner
from thicweed_core.annotation.tracks import KINDS
from thicweed_core.base.motif import Motif
from thicweed_core.finders.settings import LABELS
from thicweed_core.io.motifs.meme import read_meme
from thicweed_core.io.tsv import read_dicts, read_tsv
from thicweed_core.model.result import Cluster, partners_among
from thicweed_core.results.clustering import read_clusters, stored_answer
from thicweed_core.results.folder import read_record
from thicweed_core.results.grammar import read_grammar
from thicweed_core.results.motifs import FOUND_FILES, PARTNER_FILES, read_motifs, read_unreported
from thicweed_core.results.sites import SITE_FILES, read_pairs
from thicweed_core.results.specific import read_specific
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.pages.files import OWN_FILES

_MOST_BINS = 31
_ENRICHMENT = "finders/enrichment.tsv"


@dataclass(frozen=True, kw_only=True)
class Run:
    """What the workflow knows beyond the data sets' own folders."""

    flanks: FlankSettings | None = None
    references: Mapping[str, str] = field(default_factory=dict)  # the assembly, and files by role
    simulated: bool = False
    failed: Sequence[Mapping[str, str]] = ()  # name and cause
    figures: Sequence[Path] = ()  # each NAME.png, and the other files that are named NAME
    captions: Mapping[str, Sequence[str]] = field(default_factory=dict)  # title and text, by NAME
    downloads: Path | None = None
    atlas: bool = False  # whether there is one beside the report
    variants: bool = False  # and a page of variants
    unmapped: Sequence[str] = ()  # the names of the data sets that the atlas leaves out
    report: bool = False  # whether the run makes a report of all its data sets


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


class Results:
    """The tables of a data set's folder. One that the run did not make is empty."""

    def __init__(self, source: Source) -> None:
        folder = source.folder
        # Not every clustering writes these, so the workflow cannot list them. None is ever stale.
        refined = (f for f in (*FOUND_FILES, *PARTNER_FILES, *SITE_FILES) if (folder / f).exists())
        # No folder is linked, as a server need not list it.
        files = [f for f in dict.fromkeys([*source.files, *refined]) if not (folder / f).is_dir()]
        self.source, self.record = replace(source, files=files), read_record(folder)
        self.size: int = self.record["sequences"]
        self.drew_controls = "controls.fa" in files

        self.clusters, self.motifs = read_clusters(folder), read_motifs(folder)
        self.pairs, self.grammar = read_pairs(folder), read_grammar(folder)
        self.answer = stored_answer(self.record, self.motifs, self.clusters, self.grammar)
        self.partners = partners_among(self.motifs, self.clusters)
        self.by_id = {each.motif.id: each for each in self.motifs}
        # Of an earlier release's motifs, only the partners are not also clusters.
        self.listed_motifs = [each for each in self.motifs if has_share(each) or is_partner(each)]
        self.unreported = read_unreported(folder)
        self.positions = _read_positions(folder / "positions.tsv")

        peaks = read_tsv(folder / "peaks.tsv") if "peaks.tsv" in files else {}
        self.statuses = Counter(peaks.get("status", ()))
        self.replicates = len(set(peaks.get("file", ())))
        self.has_coordinates = any(summit.isdecimal() for summit in peaks.get("summit", ()))
        self.effects = read_effects(folder / "effects.tsv") if "effects.tsv" in files else []
        measured = {effect.measure for effect in self.effects if effect.source == "track"}
        self.track_reaches = {  # the bp on each side of the summit that a track's mean covers
            name: round(CENTRAL_SHARE * KINDS[kind].span)
            for name, kind in source.tracks.items()
            if measured & {name, *by_strand(name, "+-")}
        }

        compendium = self.record.get("compendium")
        self.is_assessed = bool(compendium and not compendium["caveat"])  # against other factors
        self.specific = read_specific(folder) if "specific.tsv" in files else []
        finders = (path.parent for path in map(Path, files) if path.match("finders/*/motifs.meme"))
        self.finders = [read_finder(folder / each, each.name) for each in finders]
        self.enrichment = read_dicts(folder / _ENRICHMENT) if _ENRICHMENT in files else []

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
