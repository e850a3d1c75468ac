"""From the hits of a search to one peak file an experiment, and one track a cell type."""

from collections.abc import Sequence
from dataclasses import dataclass

from thicweed_core.download.assemblies import ucsc_name
from thicweed_core.download.choice import (
    PEAKS,
    SIGNAL,
    Json,
    Purpose,
    assemblies_of,
    best_file,
    output_type,
)
from thicweed_core.download.encode import files_of, labels, link_name
from thicweed_core.download.search import OPEN_CHROMATIN, TAGS, TREATMENTS

REVOKED, FLAGGED = "revoked", "audit errors"


@dataclass(frozen=True)
class Pick:
    """An experiment's best file, which is {} if it has none. `fault` says why it is left out."""

    experiment: Json
    file: Json
    fault: str = ""

    @property
    def accession(self) -> str:
        return self.experiment["accession"]

    @property
    def factor(self) -> str:
        return labels(self.experiment)["factor"]

    @property
    def cell(self) -> str:
        return labels(self.experiment)["cell"]

    @property
    def notes(self) -> list[str]:
        """What a user should know of a file that is used."""
        newer = ", ".join(map(link_name, self.experiment.get("superseded_by") or []))
        statuses = (self.experiment.get("status"), self.file.get("status"))
        doubts = {
            "archived": "archived" in statuses,
            f"superseded by {newer}": bool(newer),
            **dict.fromkeys(_changes(self.experiment), True),
            "no IDR peaks": PEAKS.suits(self.file) and "idr" not in output_type(self.file),
        }
        return [note for note, holds in doubts.items() if holds]

    @property
    def analyses(self) -> list[str]:
        """The paths of those that the file belongs to."""
        return sorted(_values(self.file, ["analyses", "@id"]))

    def flags(self, level: str) -> list[str]:
        """An experiment inherits the flags of all its files. Those of other analyses are moot."""
        moot = {
            file["accession"]
            for file in files_of(self.experiment)
            if self.file and _of_another_analysis(file, self.file)
        }
        entries = (self.experiment.get("audit") or {}).get(level, [])
        if own := set(map(link_name, self.analyses)):
            paths = (entry.get("path", "") for entry in entries)
            moot |= {link_name(path) for path in paths if path.startswith("/analyses/")} - own
        return sorted({e["category"] for e in entries if link_name(e.get("path", "")) not in moot})


def pick_peaks(experiments: Sequence[Json], assembly: str, keep_flagged: bool) -> list[Pick]:
    return [_pick(experiment, PEAKS, assembly, keep_flagged) for experiment in experiments]


def pick_tracks(experiments: Sequence[Json], assembly: str) -> dict[str, Pick]:
    """By cell type: the best signal of open chromatin in cells that were not treated."""
    untreated = (each for each in experiments if not _changes(each))
    picks = [_pick(experiment, SIGNAL, assembly, keep_flagged=False) for experiment in untreated]
    sound = sorted((pick for pick in picks if not pick.fault), key=lambda pick: pick.accession)
    best: dict[str, Pick] = {}
    for pick in sorted(sound, key=_track_merit, reverse=True):
        best.setdefault(pick.cell, pick)
    return dict(sorted(best.items()))


def peak_assemblies(experiments: Sequence[Json]) -> set[str]:
    """By UCSC's names."""
    files = (file for experiment in experiments for file in experiment["files"])
    return set(map(ucsc_name, assemblies_of(files, PEAKS)))


def _changes(experiment: Json) -> list[str]:
    """What was done to the cells. ENCODE calls neither a tag nor a stimulus a perturbation."""
    changes = [
        f"{verb} with {', '.join(sorted(names))}"
        for verb, field in (("tagged", TAGS), ("treated", TREATMENTS))
        if (names := _values(experiment, field.split(".")))
    ]
    return changes or ["treated or modified cells"] * bool(experiment.get("perturbed"))


def _values(item: object, keys: list[str]) -> set[str]:
    """What a path of keys leads to, through lists too."""
    if isinstance(item, list):
        return {value for each in item for value in _values(each, keys)}
    if not keys:
        return {str(item)}
    return _values(item.get(keys[0], []), keys[1:]) if isinstance(item, dict) else set()


def _pick(experiment: Json, purpose: Purpose, assembly: str, keep_flagged: bool) -> Pick:
    file = best_file(files_of(experiment), purpose, assembly) or {}
    status = experiment.get("status", "released")
    if REVOKED in (status, file.get("status")):
        fault = REVOKED
    elif status not in ("released", "archived"):
        fault = status
    elif not file:
        others = " and ".join(sorted(peak_assemblies([experiment])))
        fault = f"peaks only on {others}" if others else f"no {purpose.noun}"
    else:
        fault = FLAGGED if not keep_flagged and Pick(experiment, file).flags("ERROR") else ""
    return Pick(experiment, file, fault)


def _of_another_analysis(file: Json, chosen: Json) -> bool:
    """Reads have no assembly, and lie behind every analysis."""
    if not file.get("assembly"):
        return False
    outdated = chosen["status"] == "released" != file.get("status")
    return outdated or ucsc_name(file["assembly"]) != ucsc_name(chosen["assembly"])


def _track_merit(pick: Pick) -> tuple[object, ...]:
    return (
        pick.file["status"] == "released",
        -list(OPEN_CHROMATIN).index(pick.experiment["assay_title"]),
        -len(pick.flags("NOT_COMPLIANT")),
        SIGNAL.merit(pick.file),
    )
