"""Read the result folders that are compared."""

import json
import logging
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from thicweed_core.annotation.digest import central_means
from thicweed_core.annotation.signal_table import by_strand, read_signal
from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.sequences import Sequences
from thicweed_core.io.files import checksum, safe_id
from thicweed_core.model.inputs import known_input, read_controls
from thicweed_core.model.result import Clustering
from thicweed_core.results.clustering import read_clustering
from thicweed_core.results.folder import kind_of_run, read_record
from thicweed_core.sequences.strengths import strengths_in

log = logging.getLogger(__name__)

_TRACK = ".tsv.gz"


@dataclass(frozen=True, eq=False)
class Experiment:
    """One data set. Those of one `condition` are repeats of an experiment."""

    name: str
    condition: str
    folder: Path
    clustering: Clustering
    strengths: NDArray[np.float64] | None  # by peak; None if they are unknown or all alike

    @property
    def size(self) -> int:
        return len(self.clustering.sequences)

    @known_input()
    def controls(self) -> Sequences | None:
        """The unbound DNA that it was set against, if that is still at hand."""
        for given in self.clustering.inputs[1:] * (not self.clustering.against):
            for path in filter(Path.is_file, [self.folder / "controls.fa", Path(given["path"])]):
                if checksum(path) == given["sha256"]:
                    return read_controls(path, self.clustering.sequences.lengths)
        return None

    def signals(self) -> dict[str, NDArray[np.float64]]:
        """By track: each peak's mean signal near its site."""
        found: dict[str, NDArray[np.float64]] = {}
        for path in _track_tables(self.folder):
            signal = read_signal(path, self.clustering.sequences.ids)
            found |= by_strand(path.name.removesuffix(_TRACK), list(central_means(signal)))
        return found


def _track_tables(folder: Path) -> list[Path]:
    """Those of the run that wrote the folder, where a gap can be told from no signal."""
    tables, summary = sorted(folder.glob(f"panel/[!.]*{_TRACK}")), folder / "summary.json"
    if summary.is_file() and (names := json.loads(summary.read_bytes()).get("tracks")) is not None:
        return [path for path in tables if path.name.removesuffix(_TRACK) in map(safe_id, names)]
    if tables and read_record(folder)["versions"]["thicweed"] == "0.1.0":
        log.warning("%s: its tracks may show gaps as 0, and are left out. Run it again.", folder)
        return []
    return tables


def read_experiments(
    folders: Sequence[StrPath], names: Sequence[str] | None, conditions: Sequence[str] | None
) -> list[Experiment]:
    paths = list(map(Path, folders))
    if len(paths) < 2:
        raise InputError("a comparison needs two or more result folders. Give another.")
    for index, path in enumerate(paths):
        if path.resolve() in (earlier.resolve() for earlier in paths[:index]):
            raise InputError("is given twice. Give each result folder once.", path)
        if kind_of_run(path) not in (None, "clustering"):
            raise InputError("holds no clustering. Give a folder of `thicweed cluster`.", path)
    names = _one_each(names or _default_names(paths), "names", len(paths))
    conditions = _one_each(conditions or names, "conditions", len(paths))
    if len({safe_id(name).casefold() for name in names}) < len(names):
        raise InputError("two data sets have the same name. Give each a name of its own.")
    if len(set(conditions)) < 2:
        raise InputError("all data sets are of one condition. Give two or more conditions.")
    clusterings = map(read_clustering, paths)
    return [
        Experiment(name, condition, path, found, _strengths(path, found))
        for name, condition, path, found in zip(names, conditions, paths, clusterings, strict=True)
    ]


def _one_each(words: Sequence[str], what: str, folders: int) -> list[str]:
    if len(given := [word.strip() for word in words if word.strip()]) != folders:
        raise InputError(f"{folders} folders need as many {what}, not {len(given)}. Give one each.")
    return given


def _default_names(paths: list[Path]) -> list[str]:
    """The last part of their paths in which they all differ, or else their numbered names."""
    parts = [path.resolve().parts[:0:-1] for path in paths]
    for names in zip(*parts, strict=False):
        if len({safe_id(name).casefold() for name in names}) == len(paths):
            return list(names)
    return [f"{number} {path.resolve().name}" for number, path in enumerate(paths, 1)]


def _strengths(folder: Path, clustering: Clustering) -> NDArray[np.float64] | None:
    """From the workflow's peaks.tsv, or the table that `thicweed flanks` left beside the FASTA."""
    beside = [Path(each["path"]).with_suffix(".peaks.tsv") for each in clustering.inputs[:1]]
    return strengths_in([folder / "peaks.tsv", *beside], clustering.sequences.ids)
