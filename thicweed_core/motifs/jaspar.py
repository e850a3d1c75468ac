"""JASPAR's CORE collection, from the SQLite files that pyjaspar installs.

pyjaspar itself is not imported: with Biopython, that takes longer than all the matching.
Reading the SQLite file takes as long as the matching, so what is read is cached.
"""

import re
from collections import Counter
from contextlib import closing, suppress
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

import numpy as np
import orjson

from thicweed_core.base.cache import default_cache
from thicweed_core.base.errors import InputError
from thicweed_core.base.motif import Motif
from thicweed_core.io.files import replacing

GROUPS = ("vertebrates", "plants", "insects", "nematodes", "fungi", "urochordates", "all")

_NAME = re.compile(r"jaspar[ _-]?(\d{4})?(?::\s*(\w+))?", re.IGNORECASE)
_USUAL_YEAR = "2026"
_CACHE_VERSION = 3

# Beside MAX, SQLite takes the other columns from the row that holds the maximum.
_LATEST = """
    SELECT ID, BASE_ID || '.' || MAX(VERSION), NAME FROM MATRIX
    WHERE COLLECTION = 'CORE' GROUP BY BASE_ID ORDER BY BASE_ID
"""
_TAGGED = "SELECT ID, VAL FROM MATRIX_ANNOTATION WHERE TAG = ? AND VAL != ''"
_COUNTS = 'SELECT val FROM MATRIX_DATA WHERE ID = ? ORDER BY col, "row"'
_PROFILES = "SELECT ID, NAME FROM MATRIX WHERE COLLECTION = 'CORE'"
_MODELS = "SELECT TF_NAME FROM DL_MODEL"  # one for each ChIP-seq data set, since release 2026


class Release(NamedTuple):
    motifs: list[Motif]
    families: list[str]
    studies: dict[str, int]  # for each name in upper case: its profiles, past ones too, and models
    aliases: dict[str, str]  # another name of a protein, and the one that its motifs have


def parse_name(text: str) -> tuple[str, str] | None:
    """The release and group that `JASPAR2024:plants` names, or None for any other kind of text."""
    if not (parts := _NAME.fullmatch(text.strip())):
        return None
    release, group = parts[1] or _USUAL_YEAR, (parts[2] or GROUPS[0]).lower()
    if release not in (files := release_files()):
        known = ", ".join(f"JASPAR{year}" for year in files)
        remedy = f"Use one of {known}." if files else "Install pyjaspar."
        raise InputError(f"there is no motif database JASPAR{release}. {remedy}")
    if group not in GROUPS:
        raise InputError(f"JASPAR has no group {group!r}. Use one of {', '.join(GROUPS)}.")
    return release, group


def read_jaspar(release: str, group: str) -> Release:
    """The latest version of each of a group's motifs."""
    file = release_files()[release]
    key = f"{file.stem}-{group}-{file.stat().st_size}-v{_CACHE_VERSION}"
    cached = default_cache() / "motifs" / key
    with suppress(OSError, ValueError):
        rows, *others = orjson.loads(cached.read_bytes())
        motifs = [Motif(**row | {"probabilities": np.array(row["probabilities"])}) for row in rows]
        return Release(motifs, *others)
    found = _query(file, group)
    with suppress(OSError), replacing(cached) as scratch:
        scratch.write_bytes(orjson.dumps([*found], option=orjson.OPT_SERIALIZE_NUMPY))
    return found


def release_files() -> dict[str, Path]:
    package = find_spec("pyjaspar")
    folder = Path(package.origin).parent / "data" if package and package.origin else None
    paths = sorted(folder.glob("JASPAR*.sqlite")) if folder else []
    return {path.stem.removeprefix("JASPAR"): path for path in paths}


def _query(file: Path, group: str) -> Release:
    import sqlite3

    with closing(sqlite3.connect(file.as_uri() + "?mode=ro&immutable=1", uri=True)) as database:
        groups = dict(database.execute(_TAGGED, ["tax_group"]))
        families: dict[int, dict[str, None]] = {}
        for key, family in database.execute(_TAGGED, ["family"]):
            families.setdefault(key, {})[family.strip()] = None
        motifs, kin = [], []
        for key, id, name in database.execute(_LATEST).fetchall():
            if group in ("all", groups.get(key)):
                counts = np.reshape(database.execute(_COUNTS, [key]).fetchall(), (-1, 4))
                motifs.append(Motif.from_counts(id, counts, name.strip()))
                kin.append("::".join(families.get(key, ())))
        names = {
            key: name.strip().upper()
            for key, name in database.execute(_PROFILES)
            if group in ("all", groups.get(key))
        }
        studies = Counter(names.values())
        with suppress(sqlite3.OperationalError):
            studies.update(n.upper() for (n,) in database.execute(_MODELS) if n.upper() in studies)
        aliases = {
            alias.strip(): names[key]
            for key, listed in database.execute(_TAGGED, ["alias"])
            for alias in listed.split(",")
            if key in names
        }
    return Release(motifs, kin, dict(studies), aliases)
