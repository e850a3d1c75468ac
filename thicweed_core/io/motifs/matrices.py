"""Motifs as plain matrices, under a `>name` line or under tags, with a row per base or position."""

import logging
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from thicweed_core.base.errors import InputError, StrPath, parsed
from thicweed_core.base.limits import MAX_TITLE_LINES
from thicweed_core.base.motif import Motif
from thicweed_core.base.sequences import BASES
from thicweed_core.io.motifs.meme import USUAL_SITES, Line

log = logging.getLogger(__name__)

_FORMATS = "Give motifs as MEME, JASPAR, HOMER, HOCOMOCO, TRANSFAC or CIS-BP write them."
_NOT_WHOLE = "starts a motif that is not whole. It needs equally many numbers for A, C, G and T."
_LABEL = re.compile(r"([ACGTU])(?![A-Z])\s*[:|]?", re.IGNORECASE)
_HEADING = re.compile(
    r"(?:p[o0]s?\w{,6}\W+)?([ACGTU])\W+([ACGTU])\W+([ACGTU])\W+([ACGTU])\W*", re.I
)
_HOMER = re.compile(r"[ACGTURYSWKMBDHVN]+\s+(\S.*?)\s+-?\d+\.\d+(?:\s.*)?")
_TAG = re.compile(r"(AC|ID|NA|DE|Motif|TF Name)[\s,;]+(\S.*)", re.IGNORECASE)
_ID_TAGS, _NAME_TAGS = ("motif", "ac", "id", "na", "de"), ("tf name", "na", "id")


class _Block(NamedTuple):
    line: int
    id: str
    name: str
    rows: list[Line]
    order: str = ""  # of the bases in each row, where it is known that a row is a position


def parse_named_matrices(lines: Sequence[Line], stem: str, path: StrPath) -> list[Motif]:
    """A file of one motif may leave its name to the file, which is `stem`."""
    blocks: list[_Block] = []
    for number, line in _without_titles(lines, path):
        if line.startswith(">"):
            blocks.append(_titled(number, line[1:]))
            continue
        if not blocks:
            bare_name = not _LABEL.match(line) and line[0].isalpha() and len(line.split()) == 1
            blocks.append(_Block(number, line if bare_name else stem, "", []))
            if bare_name:
                continue
        if order := base_order(line):
            blocks[-1] = blocks[-1]._replace(order=order)
        else:
            blocks[-1].rows.append((number, line))
    if any(len(b.rows) > 4 and all(_is_spelt(row) for _, row in b.rows) for b in blocks):
        for block in blocks:
            block.rows[:] = [(n, row[2:] if _is_spelt(row) else row) for n, row in block.rows]
    if any(len(b.rows) > 4 and all(len(_words(row)) == 4 for _, row in b.rows) for b in blocks):
        blocks = [block._replace(order=block.order or BASES) for block in blocks]
    return _motifs(blocks, path)


def parse_tagged_matrices(lines: Sequence[Line], stem: str, path: StrPath) -> list[Motif]:
    """TRANSFAC and CIS-BP: lines of tags, a heading, and a numbered row for each position."""
    blocks = list(_tagged_blocks(lines, stem))
    if (nameless := sum(block.id == stem for block in blocks)) > 1:
        log.warning(
            f"{path}: {nameless:,} motifs have no name, so none can be a factor's own. "
            "If they are CIS-BP's, give its zip archive as it was downloaded."
        )
    return _motifs(blocks, path)


def _tagged_blocks(lines: Sequence[Line], stem: str) -> Iterator[_Block]:
    tags: dict[str, str] = {}
    rows: list[Line] = []
    first, order, numbered = 0, "", False
    for number, line in [*lines, (0, "//")]:
        tag, heading = _TAG.fullmatch(line), base_order(line)
        starts_another = heading or (tag and tag[1].lower() in (*tags, "tf name", "ac"))
        if (rows or order) and (line == "//" or starts_another):
            id = next((tags[key].split()[0] for key in _ID_TAGS if key in tags), stem)
            name = next((tags[key] for key in _NAME_TAGS if key in tags), "")
            yield _Block(first, id, name * (name != id), rows, order or BASES)
            tags, rows, first, order = {}, [], 0, ""
        if tag:
            tags[tag[1].lower()] = tag[2].strip()
        elif heading:
            first, order, numbered = number, heading, line[0] in "Pp"
        elif re.match(r"[-.]?\d", line):
            first, words = first or number, _words(line)
            words = words[:-1] if words[-1].isalpha() else words  # TRANSFAC's consensus letter
            rows.append((number, " ".join(words[numbered or len(words) > 4 :])))


def _without_titles(lines: Sequence[Line], path: StrPath) -> Sequence[Line]:
    """A few lines of prose may stand above the first name; numbers there would be a motif lost."""
    top = [line for _, line in lines[: MAX_TITLE_LINES + 1]]
    first = next((index for index, line in enumerate(top) if line.startswith(">")), 0)
    if not all(re.search(r"[^\W\d]{3}", line) for line in top[:first]):
        return lines
    for number, _ in lines[:first]:
        log.warning("%s, line %d: skipped as a title.", path, number)
    return lines[first:]


def _titled(number: int, title: str) -> _Block:
    """HOMER has the consensus, `FACTOR(family)/source` or its best guess at that, and a score."""
    if homer := _HOMER.fullmatch(title.strip()):
        factor = re.split(r"[(/]", homer[1].rpartition("BestGuess:")[2])[0]
        return _Block(number, "_".join(homer[1].split()), factor, [], BASES)
    id, *name = title.split() or [""]
    return _Block(number, id, " ".join(name), [])


def _is_spelt(row: str) -> bool:
    """Whether a consensus letter comes before four numbers, as in ENCODE's own motifs."""
    return bool(re.match(r"[A-Za-z][\s,;]", row)) and len(_words(row[2:])) == 4


def base_order(line: str) -> str:
    """That of a heading such as `P0 A C G T`, or '' for any other line."""
    found = _HEADING.fullmatch(line)
    order = "".join(found.groups()).upper().replace("U", "T") if found else ""
    return order if sorted(order) == list(BASES) else ""


def _words(line: str) -> list[str]:
    """A comma is a decimal mark where something else parts the numbers."""
    if len(words := re.findall(r"[^\s;\[\]]+", line)) > 1 + bool(_LABEL.match(line)):
        return [word.strip(",").replace(",", ".") for word in words if word != ","]
    return re.findall(r"[^\s,;\[\]]+", line)


def _motifs(blocks: Sequence[_Block], path: StrPath) -> list[Motif]:
    filled = [block for block in blocks if block.rows]
    if filled and (empty := len(blocks) - len(filled)):
        log.warning(f"{path}: {empty:,} entries have no matrix, and are left out.")
    return list(parsed(lambda block: _motif(block, path), filled or blocks))


def _motif(block: _Block, path: StrPath) -> Motif:
    labels, rows = [], []
    for number, line in block.rows:
        label = _LABEL.match(line)
        labels.append(label[1].upper().replace("U", "T") if label else "")
        rows.append(_numbers(line[label.end() :] if label else line, number, path))
    if not block.id:
        raise InputError("starts a motif without a name. Put one after the >.", path, block.line)
    if len(set(map(len, rows))) != 1:
        raise InputError(_NOT_WHOLE, path, block.line)
    matrix = np.array(rows)
    if any(labels) or not (block.order or _has_a_row_per_position(matrix)):
        matrix, order = matrix.T, "".join(a or b for a, b in zip(labels, BASES, strict=False))
    else:
        order = block.order or BASES
    if matrix.shape[1] != 4 or sorted(order) != list(BASES):
        raise InputError(_NOT_WHOLE, path, block.line)
    counts = _from_weights(matrix) if matrix.min() < 0 else matrix
    if counts is None:
        number = next(n for (n, _), row in zip(block.rows, rows, strict=True) if min(row) < 0)
        raise InputError(f"is not a row of counts. {_FORMATS}", path, number)
    motif = Motif.from_counts(block.id, counts[:, [order.index(b) for b in BASES]], block.name)
    return replace(motif, sites=USUAL_SITES) if motif.sites == 1 else motif


def _has_a_row_per_position(matrix: NDArray[np.float64]) -> bool:
    """In a square, the sums of positions are the ones that agree."""
    if matrix.shape != (4, 4):
        return len(matrix) != 4
    return bool(np.ptp(matrix.sum(axis=1)) < np.ptp(matrix.sum(axis=0)))


def _from_weights(matrix: NDArray[np.float64]) -> NDArray[np.float64] | None:
    """Log-odds against equal base frequencies, as HOCOMOCO's PWMs are, turned back to shares."""
    for base in (np.e, 2.0):
        shares = base ** matrix.clip(-50, 50) / 4
        if np.allclose(shares.sum(axis=1), 1, atol=0.05):
            return shares
    return None


def _numbers(text: str, number: int, path: StrPath) -> list[float]:
    try:
        values = [float(word) for word in _words(text)]
    except ValueError:
        values = []
    if not values or not all(abs(value) < 1e15 for value in values):
        raise InputError(f"is not a row of counts. {_FORMATS}", path, number)
    return values
