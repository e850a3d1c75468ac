"""From the hits of a search to one peak file an experiment, and one track a cell type."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import filterfalse

from thicweed_core.base.errors import InputError
from thicweed_core.download import choice, search
from thicweed_core.download.addresses import without_login
from thicweed_core.download.assemblies import ucsc_name
from thicweed_core.download.choice import PEAKS, SIGNAL, Json, Purpose
from thicweed_core.download.client import Client
from thicweed_core.download.encode import files_of, labels, link_name
from thicweed_core.download.search import OPEN_CHROMATIN, TAGS, TREATMENTS, Query

log = logging.getLogger(__name__)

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
            "no IDR peaks": PEAKS.suits(self.file) and "idr" not in choice.output_type(self.file),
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


@dataclass(frozen=True)
class Found:
    """`address` repeats the search in a browser. `peaks` has every hit, used or not."""

    address: str
    genome: str
    peaks: list[Pick]
    tracks: Sequence[Pick] = ()

    @property
    def used(self) -> list[Pick]:
        return [pick for pick in self.peaks if not pick.fault]

    @property
    def cells(self) -> list[str]:
        return sorted({pick.cell for pick in self.used} - {""})


def find_peaks(client: Client, query: Query, genomes: list[str], keep_flagged: bool) -> Found:
    """On the first of the genomes that has peaks."""
    experiments = search.find_experiments(client, query)
    advice = search.unmatched_terms(client, query, experiments)
    if not experiments:
        remedy = " ".join(advice) or "Check the search in a browser: a misspelt key finds nothing."
        raise InputError(f"the search found no experiment. {remedy}")
    for sentence in advice:
        log.warning("%s", sentence)
    offered = _peak_assemblies(experiments)
    genome = next((name for name in genomes if name in offered), genomes[0])
    picks = [_pick(each, PEAKS, genome, keep_flagged=True) for each in experiments]
    search.add_audits(client, {path: pick.experiment for pick in picks for path in pick.analyses})
    picks = [_pick(each, PEAKS, genome, keep_flagged) for each in experiments]
    item_type = "File" if query.of_files else "Experiment"
    address = search.search_address(client, item_type, query.filters)
    return Found(without_login(address), genome, picks)


def find_tracks(client: Client, found: Found) -> list[Pick]:
    """For each cell type: the best signal of open chromatin in cells that were not treated."""
    untreated = filterfalse(_changes, search.find_open_chromatin(client, found.cells))
    picks = [_pick(each, SIGNAL, found.genome, keep_flagged=False) for each in untreated]
    sound = sorted((pick for pick in picks if not pick.fault), key=lambda pick: pick.accession)
    cells = sorted({pick.cell for pick in sound})
    return [max((p for p in sound if p.cell == cell), key=_track_merit) for cell in cells]


def _peak_assemblies(experiments: Sequence[Json]) -> set[str]:
    """By UCSC's names."""
    files = (file for experiment in experiments for file in experiment["files"])
    return set(map(ucsc_name, choice.assemblies_of(files, PEAKS)))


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
    file = choice.best_file(files_of(experiment), purpose, assembly) or {}
    status = experiment.get("status", "released")
    if REVOKED in (status, file.get("status")):
        fault = REVOKED
    elif status not in ("released", "archived"):
        fault = status
    elif not file:
        others = " and ".join(sorted(_peak_assemblies([experiment])))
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
