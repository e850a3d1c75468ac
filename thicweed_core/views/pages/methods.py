"""The methods paragraph, from the settings and versions that the results were made with."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version

from thicweed_core.annotation.specific import limits
from thicweed_core.annotation.summary import listed
from thicweed_core.base.statistics import SIGNIFICANCE
from thicweed_core.model.refined import tuning
from thicweed_core.model.settings import SEARCHED_WHOLE
from thicweed_core.model.stability import RESAMPLED
from thicweed_core.motifs.labels import MOST, MUCH
from thicweed_core.sequences.cutting import STATUSES
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.pages.content import Results
from thicweed_core.views.pages.render import filled

_JASPAR_AUTHORS = {
    "2014": "Mathelier",
    "2016": "Mathelier",
    "2018": "Khan",
    "2020": "Fornes",
    "2022": "Castro-Mondragon",
    "2024": "Rauluseviciute",
    "2026": "Ovek Baydar",
}
_PROGRAMS = {"python": "Python", "numpy": "NumPy", "numba": "Numba"}


def methods(
    datasets: Sequence[Results],
    *,
    flanks: FlankSettings | None = None,
    references: Mapping[str, str] | None = None,
    simulated: bool = False,
) -> str:
    """The paragraph of methods.txt. Only the workflow gives `flanks`.

    `references` may name the assembly, and the files of the genome, genes and blacklist.
    """
    references = references or {}
    statuses = sum((each.statuses for each in datasets if each.has_coordinates), Counter[str]())
    text = filled(
        "methods.txt",
        datasets=datasets,
        flanks=flanks,
        references=references,
        simulated=simulated,
        statuses=statuses,
        left_out=flanks and _left_out(statuses, flanks, references),
        measures=_measures(datasets, references),
        programs=_programs(datasets, in_workflow=flanks is not None),
        limits=limits,
        tuning=tuning,
        JASPAR_AUTHORS=_JASPAR_AUTHORS,
        MOST=MOST,
        MUCH=MUCH,
        RESAMPLED=RESAMPLED,
        SEARCHED_WHOLE=SEARCHED_WHOLE,
        SIGNIFICANCE=SIGNIFICANCE,
    )
    return " ".join(text.split())


def _left_out(
    statuses: Counter[str], flanks: FlankSettings, references: Mapping[str, str]
) -> list[str]:
    share = f"over {100 * flanks.max_repeat_share:g}%" if flanks.max_repeat_share else "any"
    words = STATUSES | {
        "blacklisted": f"touching a region of {references.get('blacklist')}",
        "repeat": f"with {share} soft-masked bases",
        "weaker": f"not among the {flanks.strongest or 0:,} strongest of their data set",
    }
    lost = [status for status in STATUSES if statuses[status] and status not in ("kept", "merged")]
    return [f"{statuses[status]:,} {words[status]}" for status in lost]


def _measures(datasets: Sequence[Results], references: Mapping[str, str]) -> list[str]:
    """What the clusters were compared in."""
    tested = [r for r in datasets if any(not math.isnan(effect.effect) for effect in r.effects)]
    sources = {effect.source for results in tested for effect in results.effects}
    tracks: dict[int, dict[str, None]] = {}
    for results in tested:
        for name, reach in results.track_reaches.items():
            tracks.setdefault(reach, {})[name] = None
    genes = f"distance to the nearest transcription start site in {references.get('genes')}"
    return [
        *["peak strength"] * ("peaks" in sources),
        *(f"the mean signal of {listed(n)} within {x} bp of the summit" for x, n in tracks.items()),
        *[genes] * ("genes" in sources),
        *["the number of other factors with a peak there"] * ("compendium" in sources),
    ]


def _programs(datasets: Sequence[Results], *, in_workflow: bool) -> list[str]:
    programs = [f"{name} {datasets[0].record['versions'][key]}" for key, name in _PROGRAMS.items()]
    if any(results.has_coordinates for results in datasets):
        programs.append(_installed("pyfaidx"))
    if any(results.source.tracks for results in datasets):
        programs += [_installed("pyBigWig"), _installed("pybigtools")]
    if in_workflow:
        programs.append(f"{_installed('Snakemake')} (Mölder et al., F1000Research, 2021)")
    return programs


def _installed(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:  # a job's own environment need not hold Snakemake
        return package
