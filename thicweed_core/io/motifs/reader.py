"""Motif databases as people have them, told apart by their content."""

import re
from pathlib import Path

from thicweed_core.base.errors import InputError, StrPath
from thicweed_core.base.limits import MAX_KNOWN_MOTIFS, MAX_MOTIF_FILE
from thicweed_core.base.motif import Motif
from thicweed_core.io.motifs import matrices
from thicweed_core.io.motifs.cisbp import read_cisbp
from thicweed_core.io.motifs.meme import is_meme_line, parse_meme, parse_meme_page
from thicweed_core.io.text import is_text, numbered_blocks

_MOTIF_START = re.compile(r"^(?:>|MOTIF\s|P[0O]\s|Pos\s)", re.MULTILINE)
_FEWER = "Give a motif database with only the motifs that matter, such as those of one species."


def read_motifs(path: StrPath) -> list[Motif]:
    """Read MEME's text, XML or HTML, or JASPAR, HOMER, HOCOMOCO, TRANSFAC or CIS-BP matrices."""
    if not is_text(path):
        return read_cisbp(path)
    text = _read_limited(path)
    if text.lstrip().startswith("<"):
        return parse_meme_page(text, path)
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    lines = [(number, line) for number, line in stripped if line]
    if any(is_meme_line(line) for _, line in lines):
        return parse_meme(lines, path)
    unquoted = ((number, line.replace('"', "").strip(" \t,;")) for number, line in lines)
    lines = [(number, line) for number, line in unquoted if line and line[0] != "#"]
    stem = "_".join(Path(path).name.removesuffix(".gz").rsplit(".", 1)[0].split())
    tagged = any(matrices.base_order(line) or line == "XX" for _, line in lines)
    if tagged and not any(line.startswith(">") for _, line in lines):
        return matrices.parse_tagged_matrices(lines, stem, path)
    return matrices.parse_named_matrices(lines, stem, path)


def _read_limited(path: StrPath) -> str:
    blocks, size, motifs = [], 0, 0
    for _, block in numbered_blocks(path):
        blocks.append(block)
        size, motifs = size + len(block), motifs + len(_MOTIF_START.findall(block))
        if size > MAX_MOTIF_FILE or motifs > MAX_KNOWN_MOTIFS:
            limits = f"{MAX_KNOWN_MOTIFS:,} motifs or {MAX_MOTIF_FILE:,} characters"
            raise InputError(f"passes the limit of {limits}. {_FEWER}", path)
    return "\n".join(blocks)
