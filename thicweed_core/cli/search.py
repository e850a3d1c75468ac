"""`thicweed search`: choose data sets at ENCODE, and write a project's sheets."""

import logging
import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sized
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import yaml

from thicweed_core.base.cache import default_cache
from thicweed_core.base.errors import InputError, some_of
from thicweed_core.download import addresses, search
from thicweed_core.download.addresses import PUBLIC_PORTAL, is_url
from thicweed_core.download.assemblies import ucsc_name
from thicweed_core.download.choice import Json
from thicweed_core.download.client import Client, Refused
from thicweed_core.download.encode import get_record
from thicweed_core.download.search import Query
from thicweed_core.download.selection import FLAGGED, Found, Pick, find_peaks, find_tracks
from thicweed_core.download.transfer import size_text
from thicweed_core.io.files import write_text
from thicweed_core.pipeline.command import PROJECT_CONFIG, workflow_root
from thicweed_core.pipeline.project import references, search_sheets
from thicweed_core.pipeline.project.compendium_sheet import check_size
from thicweed_core.pipeline.project.config_files import read_config_file
from thicweed_core.pipeline.project.search_sheets import COMPENDIUM, DATASETS, HITS, TRACKS
from thicweed_core.results.guard import Outputs, Writer

log = logging.getLogger(__name__)

_CONFIG = PROJECT_CONFIG.name
_COMMENT = (
    "# `thicweed check` and `thicweed run` read this file when they are run in its folder.\n"
    "# config/README.md of thicweed explains every key.\n\n"
)
_AT_ENCODE = [name for name in references.GENOMES if name != "sacCer3"]
_LISTED = 20
_RETRIES = 4
_TIMEOUT = 300  # seconds; the portal is silent while it gathers thousands of hits


def configure(parser: ArgumentParser) -> None:
    parser.epilog = (
        f"Writes {DATASETS}, {TRACKS} and {_CONFIG} for `thicweed run`, and {HITS} with every hit. "
        "Example: thicweed search --factor CTCF REST --cell K562 HepG2"
    )
    add = parser.add_argument
    add("address", nargs="?", metavar="ADDRESS", help="a search or cart of the portal, in quotes")
    terms: dict[str, Any] = {"nargs": "+", "action": "extend", "default": [], "metavar": "NAME"}
    add("--factor", **terms, help="targets of TF ChIP-seq, such as CTCF (default: all)")
    add("--cell", **terms, help="cell types as ENCODE spells them, such as H1 (default: all)")
    add("--all", action="store_true", help="take every TF ChIP-seq experiment on the genome")
    add(
        "--genome",
        metavar="NAME",
        help=f"{', '.join(_AT_ENCODE)} (default: that of the address or of your own {_CONFIG}, or "
        "else the first of these with peaks)",
    )
    add("--keep-flagged", action="store_true", help="keep experiments that have audit errors")
    add("--no-tracks", action="store_true", help="go without all tracks, which take many GB")
    add("--compendium", action="store_true", help=f"write only {COMPENDIUM}, to compare with")
    add("--out", type=Path, default=Path(), metavar="DIR", help="the project's folder (default: .)")
    add("--dry-run", action="store_true", help="print what is found, and write nothing")
    add("--encode-url", metavar="URL", help=f"the portal or a mirror (default: {PUBLIC_PORTAL})")


def run(arguments: Namespace) -> None:
    folder = arguments.out
    portal, query = _query(arguments)
    own = _own_config(folder)
    config = _config(folder) if arguments.compendium else own or {}
    genome = _asked_genome(arguments.genome, query, config)
    if arguments.compendium and config:
        stated = config.get("assembly") or config.get("genome") or references.DEFAULT_GENOME
        ours = ucsc_name(str(stated))
        genome = _asked_genome(genome or ours, query, {})
        if ours in references.GENOMES and genome != ours:
            raise InputError(f"the project is on {ours}, not {genome}. Give --genome {ours}.")
    if not arguments.dry_run:
        _outputs(folder, [COMPENDIUM] if arguments.compendium else [DATASETS, TRACKS, HITS])
    client = _client(arguments.encode_url or portal or config.get("encode_url"))
    found = find_peaks(client, query, [genome] if genome else _AT_ENCODE, arguments.keep_flagged)
    print(*_account(found), sep="\n")
    if not found.used:
        raise InputError("no experiment is left. Change the search, or --genome.")
    if arguments.compendium:
        _write_compendium(folder, found, dry_run=arguments.dry_run)
        return
    if not arguments.no_tracks:
        found = replace(found, tracks=find_tracks(client, found))
    print(*_downloads(client, found, not arguments.no_tracks), sep="\n")
    if not arguments.dry_run:
        _write(folder, found, _settings(found, client, arguments.no_tracks), own)


def _query(arguments: Namespace) -> tuple[str, Query]:
    """The portal, if the address names another than the public one, and what to ask it."""
    # A cell type may have a comma in its name, but a factor has none.
    factors = [name.strip() for word in arguments.factor for name in word.split(",") if name]
    terms = [(search.FACTOR, name) for name in factors]
    terms += [(search.CELL, name.strip()) for name in arguments.cell]
    if any(is_url(name) for _, name in terms):
        raise InputError("the address was taken for a name. Put it before --factor and --cell.")
    if not (arguments.address or terms or arguments.all):
        raise InputError("nothing is asked for. Give --factor, --cell, an address or --all.")
    if not arguments.address:
        return "", Query(search.FACTOR_CHIP + terms)
    portal, query = search.read_address(arguments.address)
    query = replace(query, filters=query.filters + terms)
    return "" if addresses.is_public_portal(portal) else portal, query


def _asked_genome(flag: str | None, query: Query, config: dict[str, Any]) -> str:
    """'' leaves the choice to the hits."""
    in_address = set(map(ucsc_name, query.values("assembly", "files.assembly")))
    asked = flag or (in_address.pop() if len(in_address) == 1 else "")
    if asked and ucsc_name(asked) not in _AT_ENCODE:
        raise InputError(
            f"ENCODE cannot be searched on the genome {asked!r}. Give --genome one of "
            f"{', '.join(_AT_ENCODE)}."
        )
    return ucsc_name(asked) or references.genome_name(str(config.get("genome")))


def _client(portal: str | None) -> Client:
    if portal and not is_url(str(portal)):
        raise InputError(f"{portal!r} is not an http or https address. Give that of the portal.")
    config = {"encode_url": portal or PUBLIC_PORTAL, "ucsc_url": "", "cache": default_cache()}
    return Client.from_config(config | {"download_retries": _RETRIES, "download_timeout": _TIMEOUT})


def _account(found: Found) -> Iterator[str]:
    used = sorted(found.used, key=lambda pick: (pick.factor, pick.cell))
    factors = {pick.factor for pick in used} - {""}
    yield (
        f"Found {_count(found.peaks, 'experiment')}. Used on {found.genome}: {len(used):,}, with "
        f"{_count(factors, 'factor')} in {_count(found.cells, 'cell type')}."
    )
    yield from _table([(p.factor, p.cell, *_facts(p)) for p in used])
    for fault in sorted({pick.fault for pick in found.peaks} - {""}):
        picks = [pick for pick in found.peaks if pick.fault == fault]
        names = [
            f"{p.accession} ({'; '.join(p.flags('ERROR'))})" if fault == FLAGGED else p.accession
            for p in picks
        ]
        remedy = " --keep-flagged keeps them." * (fault == FLAGGED)
        yield f"Left out {len(picks):,}, {fault}: {some_of(names)}.{remedy}"


def _downloads(client: Client, found: Found, with_tracks: bool) -> Iterator[str]:
    covered = {pick.cell for pick in found.tracks}
    brought = [
        track
        for track in references.CELL_TRACKS.get(found.genome, [])
        if with_tracks
        and track.cell in found.cells
        and not (track.kind == "dnase" and track.cell in covered)
    ]
    covered |= {track.cell for track in brought if track.kind == "dnase"}
    if found.tracks:
        yield "Open chromatin:"
        yield from _table([(p.experiment["assay_title"], p.cell, *_facts(p)) for p in found.tracks])
    if with_tracks and (bare := [cell for cell in found.cells if cell not in covered]):
        yield f"No sound DNase or ATAC track of untreated cells on {found.genome}: {some_of(bare)}."
    peaks, tracks = [pick.file for pick in found.used], [pick.file for pick in found.tracks]
    for track in brought:
        with suppress(Refused):
            tracks.append(get_record(client, track.source))
    yield (
        f"To download from ENCODE: {_size(peaks + tracks)}, of which {_size(peaks)} in "
        f"{_count(peaks, 'peak file')} and {_size(tracks)} in {_count(tracks, 'track')}."
    )
    yield (
        f"From UCSC, once: {found.genome} (up to 1 GB) and its genes"
        f"{', and PhastCons (up to several GB)' * with_tracks}."
    )


def _facts(pick: Pick) -> tuple[str, ...]:
    remarks = pick.notes + pick.flags("ERROR") + pick.flags("NOT_COMPLIANT")
    return pick.accession, pick.file["accession"], _size([pick.file]), "; ".join(remarks)


def _table(rows: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows[:_LISTED], strict=True)]
    for row in rows[:_LISTED]:
        yield "  " + "  ".join(map(str.ljust, row, widths)).rstrip()
    if len(rows) > _LISTED:
        yield f"  and {len(rows) - _LISTED:,} more"


def _count(things: Sized, noun: str) -> str:
    return f"{len(things):,} {noun}{'s' * (len(things) != 1)}"


def _size(files: list[Json]) -> str:
    return size_text(sum(file.get("file_size") or 0 for file in files))


def _settings(found: Found, client: Client, no_tracks: bool) -> dict[str, Any]:
    settings: dict[str, Any] = {"datasets": DATASETS, "tracks": TRACKS, "genome": found.genome}
    if no_tracks:
        settings["reference_tracks"] = False
    if client.encode_url != PUBLIC_PORTAL:
        settings["encode_url"] = addresses.without_password(client.encode_url)
    return settings


def _outputs(folder: Path, names: list[str]) -> Outputs:
    """Raises if a file is in the way. Those of `thicweed init` are not."""
    guarded = [name for name in names if not _is_starter(folder / name)]
    return Outputs(folder, guarded, Writer("search"), outdated=())


def _write(folder: Path, found: Found, settings: dict[str, Any], own: Json | None) -> None:
    names = [DATASETS, TRACKS, HITS] + [_CONFIG] * (own is None)
    with _outputs(folder, names).staged() as staging:
        search_sheets.write_sheets(staging, found)
        if own is None:
            keys = yaml.safe_dump(settings | {"cache": "~/.cache/thicweed"}, sort_keys=False)
            write_text(staging / _CONFIG, _COMMENT + keys)
        for path in filter(_is_starter, (folder / name for name in names)):
            path.unlink()
    print(f"Wrote {', '.join(str(folder / name) for name in names)}.")
    if own is not None and (needed := {k: v for k, v in settings.items() if own.get(k) != v}):
        lines = yaml.safe_dump(needed, sort_keys=False).rstrip()
        log.warning("%s is your own, and is kept. Put this in it:\n%s", folder / _CONFIG, lines)
    move = f"cd {shlex.quote(str(folder))}; " * (folder != Path())
    print(f"Next: {move}thicweed run --cores 8")


def _write_compendium(folder: Path, found: Found, *, dry_run: bool) -> None:
    found = replace(found, peaks=[pick for pick in found.used if pick.factor])
    check_size((pick.factor for pick in found.used), "Widen the search.")
    print(f"To download from ENCODE: {_size([pick.file for pick in found.used])}.")
    if not dry_run:
        with _outputs(folder, [COMPENDIUM]).staged() as staging:
            search_sheets.write_experiments(staging / COMPENDIUM, found)
        print(f"Wrote {folder / COMPENDIUM}. Put this in {_CONFIG}:\ncompendium: {COMPENDIUM}")


def _own_config(folder: Path) -> dict[str, Any] | None:
    """The keys of a config that the user wrote or changed, or None if there is no such file."""
    if not (path := folder / _CONFIG).is_file() or _is_starter(path):
        return None
    with suppress(InputError):
        _outputs(folder, [_CONFIG])
        return None
    return _config(folder)


def _config(folder: Path) -> dict[str, Any]:
    with suppress(InputError):
        return read_config_file(folder / _CONFIG)
    return {}


def _is_starter(path: Path) -> bool:
    """Whether a file is as `thicweed init` wrote it."""
    starter = workflow_root() / "config/starter" / path.name
    return path.is_file() and starter.is_file() and path.read_bytes() == starter.read_bytes()
