"""The data sets, genome and tracks of a run, and the file that holds each."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from thicweed_core.base.errors import InputError
from thicweed_core.download.addresses import accession_in, is_remote
from thicweed_core.download.record import UNAVAILABLE, Record, read_record
from thicweed_core.io.files import safe_id
from thicweed_core.io.table import did_you_mean
from thicweed_core.pipeline.project.dataset_sheet import Dataset
from thicweed_core.pipeline.project.sources import download_id
from thicweed_core.pipeline.project.track_sheet import TrackEntry

DRAWN = "drawn"


def find_dataset(name: str, ids: Iterable[str], key: str = "") -> str:
    """The id of the data set that a name means. `key` is the config key that gave the name."""
    spellings = {each.casefold(): each for each in ids}
    if (asked := safe_id(name).casefold()) in spellings:
        return spellings[asked]
    remedy = did_you_mean(asked, spellings.values()) or "Give a name from the sheet."
    place = f"the config key {key!r}: " if key else ""
    raise InputError(f"{place}there is no data set {name!r}. {remedy}")


def mapped_datasets(datasets: Mapping[str, Dataset]) -> list[str]:
    """The ids of those in the atlas. One set against another shows only what differs from it."""
    return [key for key, each in datasets.items() if not each.control] or list(datasets)


@dataclass(kw_only=True)
class Inputs:
    """Files are given as sources. Two things are known only once a server has been asked:
    the factor and cell type of an accession, and whether a reference track is on offer.
    The rule `look_up` leaves those answers in `folder`.
    """

    datasets: dict[str, Dataset] = field(default_factory=dict)  # by id
    genome: str = ""
    folder: Path  # of the downloads
    assembly: str = ""
    genes: str = ""
    blacklist: str = ""
    control: str = ""  # DRAWN, a source, or empty
    control_is_fasta: bool = False
    tracks: list[TrackEntry] = field(default_factory=list)
    reference_tracks: list[TrackEntry] = field(default_factory=list)
    others: list[str] = field(default_factory=list)  # named by other stages' keys
    compendium: list[Dataset] = field(default_factory=list)  # of a sheet of its own

    @property
    def control_source(self) -> str:
        """The user's own file of controls, if there is one."""
        return "" if self.control == DRAWN else self.control

    @cached_property
    def kinds(self) -> dict[str, str]:
        """What each source must hold, in the words of `check_content`."""
        kinds = dict.fromkeys(self.others, "file")
        kinds |= {self.genome: "genome", self.genes: "genes", self.blacklist: "blacklist"}
        kinds |= {self.control_source: "fasta" if self.control_is_fasta else "peaks"}
        for track in self.tracks + self.reference_tracks:
            kinds |= dict.fromkeys(track.sources, "track")
        for dataset in (*self.compendium, *self.datasets.values()):
            kinds |= dict.fromkeys(dataset.peaks, "peaks" if dataset.has_coordinates else "fasta")
        return {source: kind for source, kind in kinds.items() if source}

    @cached_property
    def downloads(self) -> dict[str, str]:
        """The remote sources, by the name of their file."""
        return {download_id(source): source for source in self.kinds if is_remote(source)}

    def local_file(self, source: str) -> str:
        return str(self.folder / download_id(source)) if is_remote(source) else source

    def unlabelled(self, dataset_id: str) -> list[str]:
        """The accession, if any, whose record must tell the factor or the cell type."""
        dataset = self.datasets[dataset_id]
        if dataset.factor and dataset.cell:
            return []
        return list(filter(accession_in, dataset.peaks[:1]))

    def lookups(self, dataset_id: str) -> Iterator[str]:
        """The sources to look up for a data set. Each answer may decide which comes next."""
        yield from self.unlabelled(dataset_id)
        yield from (track.source for track in self._wanted_references(dataset_id))

    def dataset(self, dataset_id: str) -> Dataset:
        """A data set, with ENCODE's factor and cell type where the sheet gives none."""
        dataset = self.datasets[dataset_id]
        for found in filter(None, map(self._answer, self.unlabelled(dataset_id))):
            factor, cell = dataset.factor or found.factor, dataset.cell or found.cell
            dataset = replace(dataset, factor=factor, cell=cell)
        return dataset

    def is_placed(self, dataset_id: str) -> bool:
        """Whether a data set can be set beside the genome, its genes and its tracks."""
        dataset = self.datasets[dataset_id]
        return dataset.has_coordinates and not dataset.problem

    def tracks_for(self, dataset_id: str) -> dict[str, TrackEntry]:
        """A data set's tracks by id: the genome's own, then those of the sheet."""
        references = self._wanted_references(dataset_id)
        offered = [track for track in references if not self.is_unavailable(track.source)]
        return {track.id: track for track in offered + self._suited(self.tracks, dataset_id)}

    def sources_for(self, dataset_id: str) -> list[str]:
        """Every source that a data set asks for, on offer or not."""
        dataset = self.datasets[dataset_id]
        tracks = self._wanted_references(dataset_id) + self._suited(self.tracks, dataset_id)
        shared = [self.genome, self.genes, self.blacklist] if self.is_placed(dataset_id) else []
        shared += [] if dataset.control else [self.control_source]
        return [*dataset.peaks, *filter(None, shared), *(s for t in tracks for s in t.sources)]

    def takers(self, source: str) -> Iterator[tuple[Dataset, list[str]]]:
        """The data sets that may show a track, with the cell types that their record must name."""
        tracks = [t for t in self.tracks + self.reference_tracks if source in t.sources]
        for dataset in map(self.datasets.__getitem__, filter(self.is_placed, self.datasets)):
            if any(track.suits(dataset.cell) for track in tracks):
                yield dataset, []
            elif not dataset.cell and self.unlabelled(dataset.id):
                yield dataset, [track.cell for track in tracks]

    def is_unavailable(self, source: str) -> bool:
        found = self._answer(source)
        return found is not None and found.status == UNAVAILABLE

    def _wanted_references(self, dataset_id: str) -> list[TrackEntry]:
        """A track of the sheet takes the place of a reference track of its kind or name."""
        own = self._suited(self.tracks, dataset_id)
        return [
            track
            for track in self._suited(self.reference_tracks, dataset_id)
            if not any(t.kind == track.kind or t.id.casefold() == track.id.casefold() for t in own)
        ]

    def _suited(self, tracks: list[TrackEntry], dataset_id: str) -> list[TrackEntry]:
        if not self.is_placed(dataset_id):
            return []
        cell = self.dataset(dataset_id).cell
        return [track for track in tracks if track.suits(cell)]

    def _answer(self, source: str) -> Record | None:
        if not is_remote(source):
            return None
        path = self.folder / "lookups" / f"{download_id(source)}.json"
        return read_record(path) if path.is_file() else None
