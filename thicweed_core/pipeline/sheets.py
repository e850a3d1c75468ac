"""The sheets of data sets and of tracks.

A `name` is the user's text, for display. An `id` is made from it, and is safe as a file name.
"""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from thicweed_core.annotation.tracks import KINDS
from thicweed_core.errors import InputError, StrPath
from thicweed_core.io.table import closest, column_name, read_sheet

# What the workflow itself keeps in the output folder, beside the data sets' folders.
RESERVED_IDS = ("figures", "logs", "reference", "report.html", "simulated_study")

_MAX_ID_LENGTH = 60
_CELL_ALIASES = {"cell_type": "cell", "cell_line": "cell"}
_TRACK_ALIASES = {"path": "source", "file": "source", "bigwig": "source", "type": "kind"}


@dataclass(frozen=True, kw_only=True)
class Dataset:
    name: str
    peaks: str
    factor: str = ""
    cell: str = ""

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


def read_datasets(path: StrPath) -> list[Dataset]:
    datasets = []
    lines: dict[str, int] = {}
    for line, row in read_sheet(path, ("name", "peaks"), ("factor", "cell"), _CELL_ALIASES):
        dataset = Dataset(**row | {"peaks": locate_source(row["peaks"], path, line)})
        folder = dataset.id.casefold()
        if folder in RESERVED_IDS:
            message = f"the workflow needs the folder {folder!r} itself. Choose another name."
            raise InputError(message, path, line)
        if lines.setdefault(folder, line) != line:
            message = (
                f"{dataset.name!r} would share the folder {dataset.id!r} with line "
                f"{lines[folder]}. Choose another name."
            )
            raise InputError(message, path, line)
        datasets.append(dataset)
    if not datasets:
        raise InputError("lists no data set. Add a row under the header.", path)
    return datasets


def read_tracks(path: StrPath) -> list[TrackEntry]:
    """Two tracks may share a name if they are for different cell types."""
    tracks: dict[int, TrackEntry] = {}
    aliases = _CELL_ALIASES | _TRACK_ALIASES
    for line, row in read_sheet(path, ("name", "source"), ("kind", "cell"), aliases):
        source, kind = locate_source(row["source"], path, line), _kind(row, path, line)
        track = TrackEntry(**row | {"source": source, "kind": kind})
        for other_line, other in tracks.items():
            meet = track.suits(other.cell) or other.suits(track.cell)
            if meet and track.id.casefold() == other.id.casefold():
                message = f"{track.name!r} is named like line {other_line}. Choose another name."
                raise InputError(message, path, line)
        tracks[line] = track
    return list(tracks.values())


def safe_id(name: str) -> str:
    """Keep letters, digits and `._+-`, and put `_` for each run of anything else."""
    text = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", name))
    return text.strip("._-")[:_MAX_ID_LENGTH].rstrip("._") or "unnamed"


def locate_source(source: str, sheet: StrPath, line: int) -> str:
    """Find the file that a cell names: beside the sheet, or else from the working directory."""
    for path in (Path(sheet).parent / expand_home(source), expand_home(source)):
        if path.is_file():
            return workflow_path(path)
    raise InputError(f"there is no file {source!r}. Check the path.", sheet, line)


def expand_home(path: str) -> Path:
    return Path(path).expanduser() if path.startswith("~/") else Path(path)


def workflow_path(path: Path) -> str:
    if set("{}") & set(str(path)):
        raise InputError("has a brace, which Snakemake takes for a wildcard. Rename it.", path)
    return str(path)


def _kind(row: dict[str, str], path: StrPath, line: int) -> str:
    if not row["kind"]:
        return row["name"].casefold() if row["name"].casefold() in KINDS else "other"
    if row["kind"].casefold() in KINDS:
        return row["kind"].casefold()
    meant = closest(row["kind"], KINDS)
    remedy = f"Did you mean {meant!r}?" if meant else f"Use one of {', '.join(KINDS)}."
    raise InputError(f"there is no kind {row['kind']!r}. {remedy}", path, line)
