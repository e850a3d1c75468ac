"""Motif files of either format: MEME, or JASPAR's counts."""

import re
from pathlib import Path

import numpy as np

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES
from thicweed_core.io.meme import is_meme_line, read_meme
from thicweed_core.io.text import numbered_lines

_Line = tuple[int, str]
_ROW = re.compile(r"(?:([ACGTU])\s*[:|]?)?\s*\[?([^\[\]]*)\]?", re.IGNORECASE)
_FORMAT = "Give motifs in MEME format, or in JASPAR's: a >name line, and four rows of counts."


def read_motifs(path: StrPath) -> list[Motif]:
    """Read a MEME file, or a JASPAR file with or without row labels and brackets."""
    lines = [(number, line.strip()) for number, line in numbered_lines(path)]
    if any(is_meme_line(line) for _, line in lines):
        return read_meme(path)
    blocks: list[list[_Line]] = []
    for number, line in lines:
        if line.startswith(">"):
            blocks.append([(number, line[1:])])
        elif line and not line.startswith("#"):
            if not blocks:  # a .pfm file holds one motif, and may leave its name to the file
                blocks.append([(number, "_".join(Path(path).stem.split()))])
            blocks[-1].append((number, line))
    return [_parse(block, path) for block in blocks]


def _parse(block: list[_Line], path: StrPath) -> Motif:
    (number, title), *lines = block
    rows = [_row(line, path) for line in lines]
    counts = {label or base: row for base, (label, row) in zip(BASES, rows, strict=False)}
    if len(rows) != 4 or len(counts) != 4 or len(set(map(len, counts.values()))) != 1:
        message = "starts a motif that is not whole. It needs equally long rows for A, C, G and T."
        raise InputError(message, path, number)
    if not title.strip():
        raise InputError("starts a motif without a name. Put one after the >.", path, number)
    id, *name = title.split()
    return Motif.from_counts(id, np.transpose([counts[base] for base in BASES]), " ".join(name))


def _row(line: _Line, path: StrPath) -> tuple[str, list[float]]:
    parts = _ROW.fullmatch(line[1])
    try:
        counts = [float(word) for word in parts[2].split()] if parts else []
    except ValueError:
        counts = []
    if not parts or not counts or not all(0 <= count < 1e300 for count in counts):
        raise InputError(f"is not a row of counts. {_FORMAT}", path, line[0])
    return (parts[1] or "").upper().replace("U", "T"), counts
