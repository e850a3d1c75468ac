"""Databases of known motifs: a JASPAR release, or the user's own file."""

import logging
import re
from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.io.files import checksum
from thicweed_core.io.motifs.reader import read_motifs
from thicweed_core.motifs import jaspar

log = logging.getLogger(__name__)

DEFAULT_DATABASE = "JASPAR2026"
NO_DATABASE = "none"
MAX_KNOWN_WIDTH = 200

_ACCESSION = re.compile(r"M[A-Z]?\d{4,}(?:[._][\d.]+)?")  # of a matrix, as in JASPAR or CIS-BP
_OF_ENCODE = re.compile(r".+_(?:known|disc)\d+")


@dataclass(frozen=True, eq=False)
class Database:
    """`record` is what run.json says of it. Its `source` loads the same database again."""

    motifs: list[Motif]
    families: list[str]
    record: dict[str, str | int]
    studies: dict[str, int] = field(default_factory=dict)  # as in `jaspar.Release`, like the next
    aliases: dict[str, str] = field(default_factory=dict)


def database_file(source: StrPath) -> Path | None:
    """The file that a source names; None for a JASPAR release and for `none`."""
    name = source.strip().lower() if isinstance(source, str) else ""
    if name == NO_DATABASE or jaspar.parse_name(name):
        return None
    path = Path(source).expanduser()
    if not path.is_file():
        message = (
            "is not a file. Give a motif database (MEME, JASPAR, HOMER, TRANSFAC...), "
            f"a release such as {DEFAULT_DATABASE}, or {NO_DATABASE}."
        )
        raise InputError(message, source)
    return path


def load_database(source: StrPath = DEFAULT_DATABASE) -> Database:
    """Load `JASPAR2024`, `JASPAR2026:plants`, a motif file, or the empty `none`."""
    if path := database_file(source):
        motifs = _checked(list(map(_named, read_motifs(path))), path)
        record = {"source": str(path.absolute()), "name": path.name, "sha256": checksum(path)}
        return Database(motifs, [""] * len(motifs), {**record, "motifs": len(motifs)})
    if not (named := jaspar.parse_name(str(source))):
        return Database([], [], {"source": NO_DATABASE})
    release, group = named
    motifs, families, studies, aliases = jaspar.read_jaspar(release, group)
    name = f"JASPAR {release} CORE" + f" {group}" * (group != "all")
    record = {"source": f"JASPAR{release}:{group}", "name": name, "release": release}
    return Database(motifs, families, {**record, "motifs": len(motifs)}, studies, aliases)


def _named(motif: Motif) -> Motif:
    """Most databases give an accession and then the protein. PlantTFDB and ENCODE start with it."""
    is_turned = _ACCESSION.fullmatch(motif.name) or _OF_ENCODE.fullmatch(motif.id)
    return replace(motif, name="") if is_turned else motif


def _checked(motifs: list[Motif], path: Path) -> list[Motif]:
    if not motifs:
        raise InputError("holds no motif. Give a database with at least one.", path)
    if (widest := max(motifs, key=lambda motif: motif.width)).width > MAX_KNOWN_WIDTH:
        message = f"{widest.id} has {widest.width} columns. Trim it to {MAX_KNOWN_WIDTH} or fewer."
        raise InputError(message, path)
    taken, seen, unique = {motif.id for motif in motifs}, Counter[str](), []
    for motif in motifs:
        seen[motif.id] += 1
        if seen[motif.id] > 1:
            while (id := f"{motif.id}_{seen[motif.id]}") in taken:
                seen[motif.id] += 1
            motif = replace(motif, id=id)
        unique.append(motif)
    if repeats := len(motifs) - len(taken):
        log.warning("%s: %d motifs repeat an id, so a number is added to it.", path, repeats)
    return unique
