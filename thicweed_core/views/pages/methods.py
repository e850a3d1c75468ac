"""The methods paragraph, from the settings and versions that the results were made with."""

import math
from collections import Counter
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version

from thicweed_core.annotation.specific import limits
from thicweed_core.annotation.summary import listed
from thicweed_core.model.refined import tuning
from thicweed_core.model.settings import SEARCHED_WHOLE
from thicweed_core.model.stability import RESAMPLED
from thicweed_core.motifs.labels import MOST, MUCH
from thicweed_core.sequences.cutting import STATUSES
from thicweed_core.sequences.settings import FlankSettings
from thicweed_core.views.pages.content import Results, Run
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


def methods(datasets: Sequence[Results], run: Run) -> str:
    """The paragraph of methods.txt. Only the workflow's `run` has `flanks`."""
    statuses = sum((each.statuses for each in datasets if each.has_coordinates), Counter[str]())
    text = filled(
        "methods.txt",
        datasets=datasets,
        run=run,
        statuses=statuses,
        left_out=run.flanks and _left_out(statuses, run.flanks, run.references.get("blacklist")),
        measures=_measures(datasets, run.references.get("genes")),
        installed=_installed,
        limits=limits,
        tuning=tuning,
        JASPAR_AUTHORS=_JASPAR_AUTHORS,
        MOST=MOST,
        MUCH=MUCH,
        RESAMPLED=RESAMPLED,
        SEARCHED_WHOLE=SEARCHED_WHOLE,
    )
    return " ".join(text.split())


def _left_out(statuses: Counter[str], flanks: FlankSettings, blacklist: str | None) -> list[str]:
    share = f"over {100 * flanks.max_repeat_share:g}%" if flanks.max_repeat_share else "any"
    words = STATUSES | {
        "blacklisted": f"touching a region of {blacklist}",
        "repeat": f"with {share} soft-masked bases",
        "weaker": f"not among the {flanks.strongest or 0:,} strongest of their data set",
    }
    lost = [status for status in STATUSES if statuses[status] and status not in ("kept", "merged")]
    return [f"{statuses[status]:,} {words[status]}" for status in lost]


def _measures(datasets: Sequence[Results], genes: str | None) -> list[str]:
    """What the clusters were compared in."""
    tested = [r for r in datasets if any(not math.isnan(effect.effect) for effect in r.effects)]
    sources = {effect.source for results in tested for effect in results.effects}
    tracks: dict[int, dict[str, None]] = {}
    for results in tested:
        for name, reach in results.track_reaches.items():
            tracks.setdefault(reach, {})[name] = None
    return [
        *["peak strength"] * ("peaks" in sources),
        *(f"the mean signal of {listed(n)} within {x} bp of the summit" for x, n in tracks.items()),
        *[f"distance to the nearest transcription start site in {genes}"] * ("genes" in sources),
        *["the number of other factors with a peak there"] * ("compendium" in sources),
    ]


def _installed(package: str) -> str:
    try:
        return f"{package} {version(package)}"
    except PackageNotFoundError:  # a job's own environment need not hold Snakemake
        return package
