"""The sheet of data sets."""

import logging
import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Any

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_TITLE_LINES
from thicweed_core.io.files import safe_id
from thicweed_core.io.table import Row, closest, column_name, folded, read_rows, read_sheet
from thicweed_core.pipeline.project.listings import SheetRows, listed_datasets
from thicweed_core.pipeline.project.problems import Problems, at_line
from thicweed_core.pipeline.project.sources import Folders, default_name, holds_sequences

log = logging.getLogger(__name__)

# What the workflow itself keeps in the output folder, beside the data sets' folders.
RESERVED_IDS = (
    "atlas.html",
    "atlas.meme",
    "atlas.tsv",
    "atlas_shares.tsv",
    "comparisons",
    "downloads",
    "downloads.tsv",
    "figures",
    "logs",
    "reference",
    "report.html",
    "simulated_study",
    "variants.html",
    "variants.tsv",
    "verdicts.tsv",
)

_AGREED = ("factor", "cell", "control", "condition")  # between replicates
_USUAL = ("name", "factor", "cell")
_PEAK_HEADINGS = {"peaks", "accession"}
CELL_ALIASES = {"cell_type": "cell", "cell_line": "cell"}
# Headings of other tools' sheets, such as DiffBind's. They count where ours is absent.
_STAND_INS = {"name": ("sampleid", "sample_id", "sample_name"), "cell": ("tissue",)}
NOTHING = {"", "na", "n_a", "none", "no"}
# Lab sheets use the heading `control` for the sample that the peaks were called against.
_CHIP_CONTROL = re.compile(
    r"(?i)(?<![a-z])(?:input|igg|mock|wce|enc(?:sr|ff)\d)|\.(?:bam|bw|f\w*q)\b"
)
# As spreadsheets write dates: `4-Oct`, `Oct-04` or `2024-10-04`.
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec|okt|dez|mrz|mai)"
_DATE = re.compile(
    rf"\d\d?[-. /]+{_MONTH}\.?(?:[-/ ]\d{{2,4}})?|{_MONTH}[- ](?:0\d|\d{{4}})"
    r"|\d{1,4}([-./])\d\d?\1\d{2,4}(?:[ T][\d:]+)?|[34]\d{4}",  # the last counts days from 1900
    re.IGNORECASE,
)


@dataclass(frozen=True, kw_only=True)
class Dataset:
    """`peaks` holds a source per replicate. With a `problem`, only this data set fails.

    `control` is the id of the data set whose sequences are this one's controls, or ''.
    """

    name: str
    peaks: tuple[str, ...]
    factor: str = ""
    cell: str = ""
    control: str = ""
    comparison: str = ""
    condition: str = ""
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


def read_datasets(
    path: StrPath,
    problems: Problems,
    assembly: str = "",
    allow_revoked: bool | Collection[str] = False,
) -> list[Dataset]:
    """Rows with one name and different values under `replicate` are one data set.

    `assembly` and `allow_revoked` guide the choice among the files of ENCODE's metadata.tsv.
    """
    table = list(read_rows(path))
    rows = listed_datasets(table, path, assembly, allow_revoked) or _dataset_rows(table, path)
    if not rows:
        raise InputError("lists no data set. Add a row under the header.", path)
    datasets: dict[int, Dataset] = {}  # by first line
    firsts: dict[str, int] = {}
    replicates: dict[int, set[str]] = {}
    for line, row in rows:
        dataset, replicate = _dataset(row, path, line), row.get("replicate", "")
        with problems.noted():
            _check_dates(row, path, line)
        with problems.noted(), at_line(path, line):
            folder = dataset.id.casefold()
            if folder in RESERVED_IDS:
                message = f"the workflow needs the folder {folder!r} itself. Choose another name."
                raise InputError(message)
            first = firsts.setdefault(folder, line)
            earlier = replicates.setdefault(first, set())
            if first != line:
                _check_replicate(dataset, replicate, datasets[first], earlier, first)
                dataset = _joined(datasets[first], dataset, first)
            datasets[first] = dataset
            earlier.add(replicate)
    if len(firsts) == len(rows) and len({row.get("replicate") for _, row in rows}) > 1:
        log.warning("%s: no two rows have one name, so no replicates are merged.", path)
    by_name = {folder: datasets[line] for folder, line in firsts.items()}
    for line, dataset in datasets.items():
        datasets[line] = replace(dataset, control="")
        with problems.noted():
            control = _control_id(dataset, by_name, path, line)
            datasets[line] = replace(dataset, control=control)
    return list(datasets.values())


def _dataset_rows(table: list[Row], path: StrPath) -> SheetRows:
    """A sheet of sources alone needs no header, and the cells of each row are replicates."""
    folders = Folders.of_sheet(path)
    rows = [Row(line, _rejoined(cells, folders)) for line, cells in table]
    listed = (all(map(folders.is_source, row.cells)) for row in rows)
    top = [list(map(column_name, row.cells)) for row in rows[: MAX_TITLE_LINES + 1]]
    header = next((names for names in top if _PEAK_HEADINGS & set(names)), [])
    if len(header) > 1 or not (header or any(listed)):
        rare = ["control", "replicate", "comparison", *["condition"] * ("comparison" in header)]
        return read_sheet(path, ["peaks"], _USUAL, _aliases(header), table, rare)
    if header:
        titles = top.index(header)
    else:
        titles = len(list(takewhile(lambda row: _is_prose(row.cells, folders), rows)))
    for title in rows[:titles]:
        log.warning("%s, line %d: skipped as a title.", path, title.line)
    return [(line, {"peaks": ",".join(cells)}) for line, cells in rows[titles + bool(header) :]]


def _aliases(header: list[str]) -> dict[str, str]:
    aliases = CELL_ALIASES | {"accession": "peaks"}
    for ours, theirs in _STAND_INS.items():
        if ours not in (aliases.get(name, name) for name in header):
            aliases |= dict.fromkeys([name for name in theirs if name in header][:1], ours)
    return aliases


def _check_dates(row: dict[str, str], path: StrPath, line: int) -> None:
    """A data set may well be named by its date, but no factor is."""
    cause = "is a date, as a spreadsheet makes of Oct4. Format the cell as text, and type it again."
    if _DATE.fullmatch(name := row.get("name", "")) and not name.isdecimal():
        log.warning("%s, line %d: the name %r %s", path, line, name, cause)
    if _DATE.fullmatch(factor := row.get("factor", "")):
        raise InputError(f"the factor {factor!r} {cause}", path, line)


def _rejoined(cells: list[str], folders: Folders) -> list[str]:
    """In a list of paths, spaces look like separators."""
    return [" ".join(cells)] if folders.find(" ".join(cells)) else cells


def _is_prose(cells: list[str], folders: Folders) -> bool:
    return " " in " ".join(cells) and not any(map(folders.is_source, cells))


def _dataset(row: dict[str, str], path: StrPath, line: int) -> Dataset:
    """The data set of one row. Its `control` is still the user's text."""
    texts = (folders := Folders.of_sheet(path)).split(row["peaks"])
    labels: dict[str, Any] = {column: row.get(column, "") for column in (*_AGREED, "comparison")}
    blank = Dataset(name=row.get("name") or default_name(texts[0]), peaks=(), **labels)
    try:
        with at_line(path, line):
            peaks = tuple(dict.fromkeys(map(folders.locate, texts)))
            fasta = any(map(holds_sequences, peaks))
            if fasta and len(peaks) > 1:
                raise InputError("a FASTA file cannot be merged with others. Give it its own row.")
    except InputError as error:
        return replace(blank, problem=str(error))
    name = row.get("name") or default_name(peaks[0])
    return replace(blank, name=name, peaks=peaks, has_coordinates=not fasta)


def _check_replicate(
    dataset: Dataset, replicate: str, first: Dataset, earlier: set[str], first_line: int
) -> None:
    if folded(dataset.name) != folded(first.name) or not replicate or "" in earlier:
        raise InputError(
            f"{dataset.name!r} would share the folder {dataset.id!r} with line {first_line}. "
            "Choose another name. Replicates have the same name, and a number under 'replicate'."
        )
    if replicate in earlier:
        raise InputError(f"{dataset.name!r} has the replicate {replicate!r} twice. Renumber one.")


def _joined(first: Dataset, other: Dataset, first_line: int) -> Dataset:
    """What one row says of a data set, its other rows may leave out."""
    for column in _AGREED:
        ours, theirs = getattr(first, column), getattr(other, column)
        if ours and theirs and folded(ours) != folded(theirs):
            raise InputError(
                f"has the {column} {theirs!r}, but its replicate on line {first_line} has "
                f"{ours!r}. Make them agree, or choose another name."
            )
    if not (first.has_coordinates and other.has_coordinates):
        raise InputError("a FASTA file cannot be merged with others. Give it its own name.")
    problem = first.problem or other.problem
    return replace(
        first,
        peaks=() if problem else tuple(dict.fromkeys(first.peaks + other.peaks)),
        comparison=",".join(filter(None, [first.comparison, other.comparison])),
        problem=problem,
        **{column: getattr(first, column) or getattr(other, column) for column in _AGREED},
    )


def _control_id(dataset: Dataset, by_name: dict[str, Dataset], path: StrPath, line: int) -> str:
    text = dataset.control
    found = by_name.get(safe_id(text).casefold()) if column_name(text) else None
    if found is dataset:
        message = f"{dataset.name!r} is its own control. Name another data set, or none."
        raise InputError(message, path, line)
    if found or column_name(text) in NOTHING:
        return found.id if found else ""
    meant = closest(text, [key for key, each in by_name.items() if each is not dataset])
    if _CHIP_CONTROL.search(text) and not _CHIP_CONTROL.search(meant or ""):
        message = "%s, line %d: the control %r is taken for the ChIP's input, and is not used."
        log.warning(message, path, line, text)
        return ""
    remedy = "Give its peaks a row and put that row's name here, or rename the column."
    remedy = f"Did you mean {by_name[meant].name!r}?" if meant else remedy
    raise InputError(f"the control {text!r} is not a data set of this sheet. {remedy}", path, line)
