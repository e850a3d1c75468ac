"""Motifs in MEME's text format, and in the XML and HTML output of MEME, STREME and DREME."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any
from xml.etree import ElementTree

import numpy as np

from thicweed_core.base.errors import InputError, StrPath, parsed
from thicweed_core.base.motif import Motif
from thicweed_core.io.files import write_text
from thicweed_core.io.text import numbered_lines

_HEADER = """MEME version 4

ALPHABET= ACGT

strands: {strands}

Background letter frequencies
A 0.25 C 0.25 G 0.25 T 0.25
"""
_TITLE = re.compile(r"MOTIF(?:\s|$)")
USUAL_SITES = 20  # what the MEME Suite assumes where nsites is missing

Line = tuple[int, str]  # its number and its text
_TOO_LARGE = (OverflowError, RecursionError)


def write_meme(path: StrPath, motifs: Iterable[Motif], *, both_strands: bool = True) -> None:
    lines = [_HEADER.format(strands="+ -" if both_strands else "+")]
    for motif in motifs:
        lines.append(f"MOTIF {motif.id} {motif.name}".rstrip())
        lines.append(
            f"letter-probability matrix: alength= 4 w= {motif.width} nsites= {motif.sites}"
        )
        lines += [" ".join(f"{p:.6f}" for p in row) for row in motif.probabilities.tolist()]
        lines.append("")
    write_text(path, "\n".join(lines))


def as_stored(motif: Motif) -> Motif:
    """The motif that `read_meme` would give after `write_meme`."""
    rounded = motif.probabilities.round(6)
    return replace(motif, probabilities=rounded / rounded.sum(axis=1, keepdims=True))


def read_meme(path: StrPath) -> list[Motif]:
    """Read the DNA motifs of a minimal MEME file, or of the text output of MEME or STREME."""
    return parse_meme([(n, line.strip()) for n, line in numbered_lines(path) if line.strip()], path)


def parse_meme(lines: Iterable[Line], path: StrPath) -> list[Motif]:
    """`lines` are trimmed, and none is empty."""
    blocks: list[list[Line]] = [[]]
    for line in lines:
        if _TITLE.match(line[1]):
            blocks.append([])
        blocks[-1].append(line)
    if len(blocks) == 1 and not any(is_meme_line(line) for _, line in blocks[0]):
        raise InputError("has no 'MEME version' or 'MOTIF' line. Give a MEME text file.", path)
    return list(parsed(lambda block: _parse(block, path), blocks[1:]))


def is_meme_line(line: str) -> bool:
    """Whether a line, with no space in front, marks its file as MEME's."""
    return line.startswith(("MEME version", "MOTIF ", "MOTIF\t"))


def _parse(block: list[Line], path: StrPath) -> Motif:
    lines = iter(block)
    number, title = next(lines)
    # MEME's own output goes on with `width = 14`.
    words = [*re.split(r"\s\w+\s*=", title)[0].split()[1:3], "", ""]
    number, header = next((x for x in lines if x[1].startswith("letter-prob")), (number, ""))
    rows = list(_rows(lines, path))
    stated = dict(re.findall(r"(\w+) *= *(\d{1,15}(?:\.\d*)?(?:[eE]\+?\d{1,2})?)", header))
    if not words[0] or not rows or len(rows) != float(stated.get("w", len(rows))):
        message = "starts a motif that is not whole. It needs a name, and w rows of probabilities."
        raise InputError(message, path, number)
    matrix = np.array(rows)
    sites = round(float(stated.get("nsites", USUAL_SITES)))
    return Motif(words[0], matrix / matrix.sum(axis=1, keepdims=True), sites, words[1])


def _rows(lines: Iterator[Line], path: StrPath) -> Iterator[list[float]]:
    for number, line in lines:
        if not re.match(r"[-+]?\.?\d", line):
            return
        try:
            row = [float(word) for word in line.split()]
        except ValueError:
            row = []
        if len(row) == 4 and min(row) < 0:
            message = (
                "holds weights, such as TF-MoDISco's contributions, which are not probabilities. "
                "Export the motifs as probabilities or counts."
            )
            raise InputError(message, path, number)
        if len(row) != 4 or not 0 < sum(row) < np.inf:
            raise InputError("is not a matrix row. Give four numbers: A, C, G, T.", path, number)
        yield row


def parse_meme_page(text: str, path: StrPath) -> list[Motif]:
    try:
        return list(_of_html(text) if "var data" in text else _of_xml(text))
    except (SyntaxError, ValueError, LookupError, TypeError, AttributeError, *_TOO_LARGE):
        message = "is not the whole output of MEME or STREME for DNA. Give its text file."
        raise InputError(message, path) from None


def _of_xml(text: str) -> Iterator[Motif]:
    for found in ElementTree.fromstring(text.strip()).iter("motif"):
        arrays = found.findall("probabilities/alphabet_matrix/alphabet_array")
        rows = [[value.text for value in array] for array in arrays]
        rows += [[pos.get(base) for base in "ACGT"] for pos in found.findall("pos")]
        yield _page_motif(found.attrib, rows)


def _of_html(text: str) -> Iterator[Motif]:
    data, _ = json.JSONDecoder().raw_decode(re.split(r"var data\s*=\s*", text, maxsplit=1)[1])
    return (_page_motif(found, found["pwm"]) for found in data["motifs"])


def _page_motif(facts: Mapping[str, Any], rows: list) -> Motif:
    matrix = np.array(rows, float)
    sums = matrix.sum(axis=1, keepdims=True)
    if not (matrix.shape[1] == 4 and matrix.min() >= 0 and 0 < sums.min() <= sums.sum() < np.inf):
        raise ValueError
    sites = int(next(filter(None, map(facts.get, ("nsites", "sites", "total_sites"))), USUAL_SITES))
    id = str(facts.get("name") or facts["id"]).split()[0]
    return Motif(id, matrix / sums, sites, str(facts.get("alt", "")))
