"""The keys of the workflow's config, with their defaults and bounds. config/README.md explains."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, TypeVar

from thicweed_core.base.errors import InputError
from thicweed_core.base.settings import checked, choice, names, number, switch, text
from thicweed_core.download.addresses import ACCESSION, PUBLIC_PORTAL
from thicweed_core.finders.settings import SETTINGS
from thicweed_core.io.table import did_you_mean
from thicweed_core.model.settings import Settings
from thicweed_core.pipeline.project.problems import Problems
from thicweed_core.sequences.settings import FlankSettings

_Settings = TypeVar("_Settings")

_SWITCHES = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_SERVER = r"https?://[^\s{}/][^\s{}]*"
_UCSC = "https://hgdownload.soe.ucsc.edu/goldenPath"
_FIGURES = "figure[2-7]|canonical_check|none"


@dataclass
class _Own:
    """The keys that no command has a flag for. A text's meaning is the remedy in an error."""

    datasets: str | None = text("the path of a sheet with the column peaks")
    genome: str | None = text("a name such as hg38, or the path or URL of a soft-masked genome")
    assembly: str | None = text("ENCODE's name for the genome's assembly, such as mm10")
    genes: str | None = text("the path or URL of a gene file, such as UCSC's refGene.txt.gz")
    blacklist: str | None = text("the accession, URL or path of a BED file")
    tracks: str | None = text("the path of a sheet with the columns name and source")
    reference_tracks: bool = switch(True, "let a named genome bring its tracks")
    control: str = text("drawn, none, or the path or URL of regions or sequences", "drawn")
    compendium: str | None = text("none, or the path of a sheet with the columns peaks and factor")
    variants: str | None = text("the path or URL of a list of variants on the genome's assembly")
    motif_database: str = text("a JASPAR release, the path of a motif file, or none", "JASPAR2026")
    pictures: bool | list[str] = names("true, false, or the names of data sets", True)
    outdir: str = text("the folder for the results", "results")
    redo_earlier: bool = switch(False, "replace the results of an earlier version's method")
    cache: str = text("the folder for downloads and the unpacked genome", "resources/cache")

    encode_url: str = text("the address of the ENCODE portal or a mirror", PUBLIC_PORTAL, _SERVER)
    ucsc_url: str = text("the address of the folder that holds hg19/ and hg38/", _UCSC, _SERVER)
    allow_revoked: bool | list[str] = names("true, false, or accessions", False, ACCESSION.pattern)
    download_retries: int = number(6, 0, 100, "further tries after a failure")
    download_timeout: float = number(60, 0.001, 86_400, "seconds to wait for a silent server")
    local_downloads: bool = switch(True, "download on the login node")

    finders: list[str] | None = names("posmo, hms, fcmotif or none", None, "posmo|hms|fcmotif|none")
    outside_motifs: str | None = text("a sheet with the columns dataset, name and motifs")
    enrichment_repeats: int | None = number(None, 1, 100, "splits of the peaks into halves")
    posmo_flank: int = number(5000, 10, 50_000, "bases on each side of a summit, as in the paper")
    fcmotif_control: str | None = text("the name of the data set to contrast the others with")

    figures: list[str] | None = names("figure2 to figure7, canonical_check or none", None, _FIGURES)
    benchmark_size: str = choice(("quick", "full"), "how much work Figures 2 and 3 do")
    figure3_dataset: str | None = text("the name of a data set")
    figure5_datasets: list[str] | None = names("the names of data sets")
    figure6_dataset: str | None = text("the name of a data set")
    figure7_dataset: str | None = text("the name of a data set")
    figure7_clusters: int = number(8, 1, 1000, "most clusters, as in the paper")


_PREFIXES: dict[type, str] = dict.fromkeys((_Own, FlankSettings, Settings), "")
_PREFIXES |= {settings: f"{method}_" for method, settings in SETTINGS.items()}


def _key(settings: type, name: str) -> str:
    """All stages share the seed."""
    return name if name == "seed" else _PREFIXES[settings] + name


KEYS = {_key(settings, each.name): each for settings in _PREFIXES for each in fields(settings)}
DEFAULTS = {key: each.default for key, each in KEYS.items()} | {"window": 50}  # the paper's width
TEXT_KEYS = [key for key, each in KEYS.items() if "pattern" in each.metadata]


def complete_config(given: Mapping[str, Any], problems: Problems) -> dict[str, Any]:
    """Return every key with its value. The default stands for an empty or a wrong value."""
    config = dict(DEFAULTS)
    for key, value in given.items():
        with problems.noted():
            if key not in KEYS:
                remedy = did_you_mean(str(key), KEYS) or f"The keys are {', '.join(KEYS)}."
                raise InputError(f"the config has the unknown key {key!r}. {remedy}")
            if isinstance(DEFAULTS[key], bool):  # `--config shifts=no` arrives as text
                value = _SWITCHES.get(str(value).lower(), value)
            if value not in (None, "", "null"):
                prefix = f"the config key {key.removesuffix(KEYS[key].name)}"
                config[key] = checked(KEYS[key], value, prefix)
    return config


def settings_in(config: Mapping[str, Any], settings: type[_Settings]) -> _Settings:
    """Raises if its keys, each of which is sound, do not go together."""
    own = (each.name for each in fields(settings))  # type: ignore[arg-type]
    try:
        return settings(**{name: config[_key(settings, name)] for name in own})
    except InputError as error:
        raise InputError(f"the config key {_PREFIXES[settings]}{error}") from None
