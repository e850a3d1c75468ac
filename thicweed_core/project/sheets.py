"""The sheets of data sets and of tracks.

A `name` is the user's text, for display. An `id` is made from it, and is safe as a file name.
"""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from thicweed_core.annotation.tracks import KINDS
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.download.addresses import is_experiment
from thicweed_core.io.files import safe_id
from thicweed_core.io.table import MAX_TITLE_LINES, Row, closest, column_name, read_rows, read_sheet
from thicweed_core.project.problems import Problems
from thicweed_core.project.sources import (
    default_name,
    find_file,
    holds_sequences,
    locate_source,
    names_a_source,
    split_sources,
)

log = logging.getLogger(__name__)

# What the workflow itself keeps in the output folder, beside the data sets' folders.
RESERVED_IDS = (
    "downloads",
    "downloads.tsv",
    "figures",
    "logs",
    "reference",
    "report.html",
    "simulated_study",
)

_CELL_ALIASES = {"cell_type": "cell", "cell_line": "cell"}
_PEAK_HEADINGS = {"peaks", "accession"}
_DATASET_ALIASES = _CELL_ALIASES | {"accession": "peaks"}
_TRACK_ALIASES = {"path": "source", "file": "source", "bigwig": "source", "type": "kind"}


@dataclass(frozen=True, kw_only=True)
class Dataset:
    """`peaks` holds a source per replicate. With a `problem`, only this data set fails."""

    name: str
    peaks: tuple[str, ...]
    factor: str = ""
    cell: str = ""
    has_coordinates: bool = True
    problem: str = ""

    @property
    def id(self) -> str:
        return safe_id(self.name)

    @property
    def title(self) -> str:
        """The name, then the factor and cell type unless it says them already."""
        parts = [part for part in (self.factor, self.cell) if part]
        if all(f"_{column_name(part)}_" in f"_{column_name(self.name)}_" for part in parts):
            return self.name
        return f"{self.name} ({' in '.join(parts)})"


@dataclass(frozen=True, kw_only=True)
class TrackEntry:
    """A track with a `cell` is shown only for data sets of that cell type."""

    name: str
    source: str
    kind: str
    cell: str = ""

    @property
    def id(self) -> str:
        return safe_id(self.name)

    def suits(self, cell: str) -> bool:
        return not self.cell or self.cell.casefold() == cell.casefold()


def read_datasets(path: StrPath, problems: Problems) -> list[Dataset]:
    rows = _dataset_rows(path)
    if not rows:
        raise InputError("lists no data set. Add a row under the header.", path)
    datasets = []
    lines: dict[str, int] = {}
    for line, row in rows:
        with problems.noted():
            dataset = _dataset(row, path, line)
            folder = dataset.id.casefold()
            if folder in RESERVED_IDS:
                message = f"the workflow needs the folder {folder!r} itself. Choose another name."
                raise InputError(message, path, line)
            if lines.setdefault(folder, line) != line:
                message = (
                    f"{dataset.name!r} would share the folder {dataset.id!r} with line "
                    f"{lines[folder]}. Choose another name, or list replicates in one cell."
                )
                raise InputError(message, path, line)
            datasets.append(dataset)
    return datasets


def read_tracks(path: StrPath, problems: Problems) -> list[TrackEntry]:
    """Two tracks may share a name if they are for different cell types."""
    tracks: dict[int, TrackEntry] = {}
    aliases = _CELL_ALIASES | _TRACK_ALIASES
    for line, row in read_sheet(path, ("name", "source"), ("kind", "cell"), aliases):
        with problems.noted(), _at(path, line):
            source = locate_file(row["source"], _folders(path))
            track = TrackEntry(**row | {"source": source, "kind": _kind(row)})
            for other_line, other in tracks.items():
                meet = track.suits(other.cell) or other.suits(track.cell)
                if meet and track.id.casefold() == other.id.casefold():
                    message = f"is named like line {other_line}. Choose another name."
                    raise InputError(f"{track.name!r} {message}")
            tracks[line] = track
    return list(tracks.values())


def locate_file(text: str, folders: list[Path]) -> str:
    """Only peaks can be named by their experiment, as only they have a rule for the choice."""
    source = locate_source(text, folders)
    if is_experiment(source):
        raise InputError(f"{source} is an experiment. Give the ENCFF accession of one file.")
    return source


def _dataset_rows(path: StrPath) -> list[tuple[int, dict[str, str]]]:
    """A sheet of sources alone needs no header, and the cells of each row are replicates."""
    folders = _folders(path)
    rows = [Row(line, _rejoined(cells, folders)) for line, cells in read_rows(path)]
    listed = [all(names_a_source(cell, folders) for cell in row.cells) for row in rows]
    top = [list(map(column_name, row.cells)) for row in rows[: MAX_TITLE_LINES + 1]]
    header = next((names for names in top if _PEAK_HEADINGS & set(names)), [])
    if len(header) > 1 or not (header or any(listed)):
        return read_sheet(path, ("peaks",), ("name", "factor", "cell"), _DATASET_ALIASES)
    if header:
        titles = top.index(header)
    else:
        titles = len(list(takewhile(lambda row: _is_prose(row.cells, folders), rows)))
    for title in rows[:titles]:
        log.warning("%s, line %d: skipped as a title.", path, title.line)
    return [(line, {"peaks": ",".join(cells)}) for line, cells in rows[titles + bool(header) :]]


def _rejoined(cells: list[str], folders: list[Path]) -> list[str]:
    """In a list of paths, spaces look like separators."""
    return [" ".join(cells)] if find_file(" ".join(cells), folders) else cells


def _is_prose(cells: list[str], folders: list[Path]) -> bool:
    return " " in " ".join(cells) and not any(names_a_source(cell, folders) for cell in cells)


def _dataset(row: dict[str, str], path: StrPath, line: int) -> Dataset:
    texts = split_sources(row["peaks"], _folders(path))
    name = row.get("name")
    factor, cell = row.get("factor", ""), row.get("cell", "")
    try:
        with _at(path, line):
            peaks = tuple(dict.fromkeys(locate_source(text, _folders(path)) for text in texts))
            fasta = any(map(holds_sequences, peaks))
            if fasta and len(peaks) > 1:
                raise InputError("a FASTA file cannot be merged with others. Give it its own row.")
    except InputError as error:
        name = name or default_name(texts[0])
        return Dataset(name=name, peaks=(), factor=factor, cell=cell, problem=str(error))
    name = name or default_name(peaks[0])
    return Dataset(name=name, peaks=peaks, factor=factor, cell=cell, has_coordinates=not fasta)


def _folders(sheet: StrPath) -> list[Path]:
    """A relative path is looked for beside the sheet, and then from the working directory."""
    return [Path(sheet).parent, Path()]


@contextmanager
def _at(path: StrPath, line: int) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(str(error), path, line) from None


def _kind(row: dict[str, str]) -> str:
    if not row["kind"]:
        return row["name"].casefold() if row["name"].casefold() in KINDS else "other"
    if row["kind"].casefold() in KINDS:
        return row["kind"].casefold()
    meant = closest(row["kind"], KINDS)
    remedy = f"Did you mean {meant!r}?" if meant else f"Use one of {', '.join(KINDS)}."
    raise InputError(f"there is no kind {row['kind']!r}. {remedy}")
