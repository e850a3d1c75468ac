"""FASTA files of peak sequences."""

import logging
from collections.abc import Iterable
from itertools import islice
from pathlib import Path

from thicweed_core.base.errors import Faults, InputError, StrPath
from thicweed_core.base.limits import (
    MAX_SEQUENCE_LENGTH,
    MAX_SEQUENCES,
    MAX_TITLE_LINES,
    MAX_TOTAL_BASES,
)
from thicweed_core.base.regions import PlacedId
from thicweed_core.base.sequences import LETTERS, Sequences, encode
from thicweed_core.io.files import replacing
from thicweed_core.io.text import numbered_lines, open_text

log = logging.getLogger(__name__)

_LETTERS = (LETTERS + LETTERS.lower()).encode()
_GIVE_PEAKS = "Give short sequences around peaks, such as `thicweed flanks` cuts, not a genome."


def is_fasta(path: StrPath) -> bool:
    """Whether a '>' line stands near the top. What is wrong with a file is left to its reader."""
    try:
        with open_text(path) as text:
            lines = [line.strip(' \t"\ufeff') for line in text.read(1 << 14).split("\n")]
    except InputError:
        return False
    content = (line for line in lines if line and line[0] not in ";#")
    return any(line.startswith(">") for line in islice(content, MAX_TITLE_LINES + 1))


def read_fasta(path: StrPath) -> Sequences:
    """Read every record, empty and repeated ones too. An id is the first word of its header."""
    ids: list[str] = []
    texts: list[str] = []
    total = 0
    with Faults() as faults:
        for number, line in numbered_lines(path, _GIVE_PEAKS):
            line = line.strip().strip('"')
            if line.startswith(">"):
                ids.append(_id(line[1:]) if line[1:] else f"line{number}")
                texts.append("")
            elif not line or line[0] in ";#":
                continue
            elif not ids:
                _skip_title(line, path, number)
            else:
                texts[-1] += (bases := _without_spaces(line, path, number, faults))
                total += len(bases)
                if len(texts[-1]) > MAX_SEQUENCE_LENGTH:
                    limit = f"the limit of {MAX_SEQUENCE_LENGTH:,} bases"
                    raise InputError(f"{ids[-1][:40]!r} passes {limit}. {_GIVE_PEAKS}", path)
            if len(ids) > MAX_SEQUENCES or total > MAX_TOTAL_BASES:
                limit = f"the limit of {MAX_SEQUENCES:,} sequences or {MAX_TOTAL_BASES:,} bases"
                raise InputError(f"passes {limit}. Give fewer or shorter sequences.", path)
    if not total:
        raise InputError("holds no sequence. Give a FASTA file: '>name' lines, then bases.", path)
    if repeats := len(ids) - len(set(ids)):
        log.warning("%s: %d ids repeat an earlier one; every sequence is kept.", path, repeats)
    return Sequences.from_strings(texts, ids)


def write_fasta(path: StrPath, headers: Iterable[str], texts: Iterable[str]) -> None:
    records = zip(headers, texts, strict=True)
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as out:
        while lines := [
            f">{header} {header.place}\n{text}\n"
            if type(header) is PlacedId
            else f">{header}\n{text}\n"
            for header, text in islice(records, 1000)
        ]:
            out.write("".join(lines))


def refuse_rna(path: StrPath) -> None:
    """For a search on both strands, which would take a word and its reverse complement for one."""
    if not Path(path).is_file():  # a pipe can be read only once
        return
    with open_text(path) as text:
        lines = text.read(1 << 14).upper().split("\n")
    bases = "".join(line for line in lines if line.strip().isalpha())
    if bases.count("U") > bases.count("T"):
        remedy = "Give --no-reverse-complements, or set reverse_complements: false."
        raise InputError(f"is RNA, which has only one strand. {remedy}", path)


def _id(header: str) -> str:
    words = header.split(None, 1)
    return PlacedId.of(*words) if len(words) > 1 and ":" in words[1] else words[0]


def _without_spaces(line: str, path: StrPath, number: int, faults: Faults) -> str:
    bases = "".join(line.split())
    try:
        if bases.encode().translate(None, _LETTERS):
            encode(bases)
    except InputError as error:
        faults.add(InputError(str(error), path, number))
    return bases


def _skip_title(line: str, path: StrPath, number: int) -> None:
    """A few lines of prose may stand on top; bases there would be a sequence lost."""
    if number > MAX_TITLE_LINES or not line.upper().strip("ACGTN"):
        message = "comes before any '>' line. Give a FASTA file, with '>name' above each sequence."
        raise InputError(message, path, number)
    log.warning("%s, line %d: skipped as a title.", path, number)
