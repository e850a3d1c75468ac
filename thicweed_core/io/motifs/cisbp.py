"""CIS-BP's zip archive: a file for each matrix, and a table of the factors that have it."""

import logging
import lzma
import zlib
from dataclasses import replace
from pathlib import PurePosixPath
from zipfile import BadZipFile, ZipFile

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_KNOWN_MOTIFS, MAX_MOTIF_FILE
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs.matrices import parse_tagged_matrices
from thicweed_core.io.motifs.meme import Line

log = logging.getLogger(__name__)

_GIVE = "Give one text file that has all the motifs, or CIS-BP's zip."
_TABLE = "TF_Information.txt"


def read_cisbp(path: StrPath) -> list[Motif]:
    """A motif for each factor of each matrix. Matrices without rows are left out and counted."""
    try:
        with ZipFile(path) as archive:
            return _motifs(archive, path)
    except (BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError):
        raise InputError(f"is damaged, or an archive of another kind. {_GIVE}", path) from None


def _motifs(archive: ZipFile, path: StrPath) -> list[Motif]:
    members = {PurePosixPath(member.filename).name: member for member in archive.infolist()}
    if _TABLE not in members:
        raise InputError(f"is an archive. {_GIVE}", path)
    motifs: list[Motif] = []
    budget, empty = MAX_MOTIF_FILE, 0

    def lines(name: str) -> list[Line]:
        nonlocal budget
        if (budget := budget - members[name].file_size) < 0 or len(motifs) > MAX_KNOWN_MOTIFS:
            limits = f"{MAX_KNOWN_MOTIFS:,} motifs or {MAX_MOTIF_FILE:,} characters"
            raise InputError(f"passes the limit of {limits}. Download one species.", path)
        text = archive.read(members[name]).decode("utf-8-sig", "replace")
        return [(n, line.rstrip()) for n, line in enumerate(text.splitlines(), 1) if line.strip()]

    for id, names in _factors(lines(_TABLE), f"{path}/{_TABLE}").items():
        rows = lines(file) if (file := f"{id}.txt") in members else []
        if len(rows) < 2:
            empty += 1
            continue
        for motif in parse_tagged_matrices(rows, id, f"{path}/{file}"):
            ids = [f"{id}_{name}" for name in names] if len(names) > 1 else [id]
            motifs += (replace(motif, id=i, name=name) for i, name in zip(ids, names, strict=True))
    if empty:
        log.warning(f"{path}: {empty:,} entries have no matrix, and are left out.")
    return motifs


def _factors(lines: list[Line], path: str) -> dict[str, dict[str, None]]:
    """The names of each matrix's factors. A factor without a motif has the id `.`."""
    header, *rows = [line.split("\t") for _, line in lines] or [[]]
    if not {"Motif_ID", "TF_Name"} <= set(header):
        raise InputError("has no columns Motif_ID and TF_Name. Download it again.", path, 1)
    factors: dict[str, dict[str, None]] = {}
    for row in (dict(zip(header, cells, strict=False)) for cells in rows):
        if row.get("Motif_ID", ".") != "." and row.get("TF_Name"):
            factors.setdefault(row["Motif_ID"], {})["_".join(row["TF_Name"].split())] = None
    return factors
