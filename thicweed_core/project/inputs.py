"""The data sets, genome and tracks of a run, and the file that holds each."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from thicweed_core.download.addresses import is_accession
from thicweed_core.download.record import UNAVAILABLE, Record, read_record
from thicweed_core.project.sheets import Dataset, TrackEntry
from thicweed_core.project.sources import download_id, is_remote


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """Files are given as sources. Two things are known only once a server has been asked:
    the factor and cell type of an accession, and whether a reference track is on offer.
    The rule `look_up` leaves those answers in `folder`.
    """

    datasets: dict[str, Dataset]  # by id
    genome: str
    folder: Path  # of the downloads
    assembly: str = ""
    genes: str | None = None
    blacklist: str | None = None
    tracks: list[TrackEntry] = field(default_factory=list)
    reference_tracks: list[TrackEntry] = field(default_factory=list)
    others: list[str] = field(default_factory=list)  # named by other stages' keys

    @cached_property
    def kinds(self) -> dict[str, str]:
        """What each source must hold, in the words of `check_content`."""
        kinds: dict[str | None, str] = dict.fromkeys(self.others, "file")
        kinds |= {self.genome: "genome", self.genes: "genes", self.blacklist: "blacklist"}
        kinds |= {track.source: "track" for track in self.tracks + self.reference_tracks}
        for dataset in self.datasets.values():
            kinds |= dict.fromkeys(dataset.peaks, "peaks" if dataset.has_coordinates else "fasta")
        return {source: kind for source, kind in kinds.items() if source}

    @cached_property
    def downloads(self) -> dict[str, str]:
        """The remote sources, by the name of their file."""
        return {download_id(source): source for source in self.kinds if is_remote(source)}

    def local_file(self, source: str) -> str:
        return str(self.folder / download_id(source)) if is_remote(source) else source

    def lookups(self, dataset_id: str) -> Iterator[str]:
        """The sources to look up for a data set. Each answer may decide which comes next."""
        dataset = self.datasets[dataset_id]
        if dataset.peaks and is_accession(dataset.peaks[0]):
            yield dataset.peaks[0]
        yield from (track.source for track in self._wanted_references(dataset_id))

    def dataset(self, dataset_id: str) -> Dataset:
        """A data set, with ENCODE's factor and cell type where the sheet gives none."""
        dataset = self.datasets[dataset_id]
        if dataset.peaks and (found := self._answer(dataset.peaks[0])):
            factor, cell = dataset.factor or found.factor, dataset.cell or found.cell
            return replace(dataset, factor=factor, cell=cell)
        return dataset

    def tracks_for(self, dataset_id: str) -> dict[str, TrackEntry]:
        """A data set's tracks by id: the genome's own, then those of the sheet."""
        references = self._wanted_references(dataset_id)
        offered = [track for track in references if not self.is_unavailable(track.source)]
        return {track.id: track for track in offered + self._own_tracks(dataset_id)}

    def sources_for(self, dataset_id: str) -> list[str]:
        """Every source that a data set asks for, on offer or not."""
        dataset = self.datasets[dataset_id]
        tracks = self._wanted_references(dataset_id) + self._own_tracks(dataset_id)
        shared = [self.genome, self.genes, self.blacklist] if dataset.has_coordinates else []
        return [*dataset.peaks, *filter(None, shared), *(track.source for track in tracks)]

    def is_unavailable(self, source: str) -> bool:
        found = self._answer(source)
        return found is not None and found.status == UNAVAILABLE

    def _own_tracks(self, dataset_id: str) -> list[TrackEntry]:
        dataset = self.dataset(dataset_id)
        return [
            track for track in self.tracks if dataset.has_coordinates and track.suits(dataset.cell)
        ]

    def _wanted_references(self, dataset_id: str) -> list[TrackEntry]:
        """A track of the sheet takes the place of a reference track of its kind or name."""
        dataset, own = self.dataset(dataset_id), self._own_tracks(dataset_id)
        return [
            track
            for track in self.reference_tracks
            if dataset.has_coordinates
            and track.suits(dataset.cell)
            and not any(t.kind == track.kind or t.id.casefold() == track.id.casefold() for t in own)
        ]

    def _answer(self, source: str) -> Record | None:
        if not is_remote(source):
            return None
        path = self.folder / "lookups" / f"{download_id(source)}.json"
        return read_record(path) if path.is_file() else None
