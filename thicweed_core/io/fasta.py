"""FASTA files of peak sequences."""

import logging
from collections.abc import Iterable
from itertools import islice

from thicweed_core.errors import InputError, StrPath
from thicweed_core.io.files import replacing
from thicweed_core.io.text import numbered_lines
from thicweed_core.limits import MAX_SEQUENCE_LENGTH, MAX_SEQUENCES, MAX_TOTAL_BASES
from thicweed_core.sequences import LETTERS, Sequences, encode

log = logging.getLogger(__name__)

_LETTERS = (LETTERS + LETTERS.lower()).encode()


def is_fasta(path: StrPath) -> bool:
    """Whether a '>' line stands near the top. What is wrong with a file is left to its reader."""
    try:
        lines = (line.strip() for _, line in numbered_lines(path))
        content = (line for line in lines if line and line[0] not in ";#")
        return any(line.startswith(">") for line in islice(content, 6))
    except InputError:
        return False


def read_fasta(path: StrPath) -> Sequences:
    """Read every record, empty and repeated ones too. An id is the first word of its header."""
    ids: list[str] = []
    texts: list[str] = []
    total = 0
    for number, line in numbered_lines(path):
        line = line.strip()
        if line.startswith(">"):
            ids.append(line[1:].split(None, 1)[0] if len(line) > 1 else f"line{number}")
            texts.append("")
        elif not line or line[0] in ";#":
            continue
        elif ids:
            if line.encode().translate(None, _LETTERS):
                line = _without_spaces(line, path, number)
            texts[-1] += line
            total += len(line)
        else:
            _skip_title(line, path, number)
            continue
        if (
            len(ids) > MAX_SEQUENCES
            or len(texts[-1]) > MAX_SEQUENCE_LENGTH
            or total > MAX_TOTAL_BASES
        ):
            message = (
                f"passes a limit ({MAX_SEQUENCES:,} sequences, {MAX_SEQUENCE_LENGTH:,} bases in "
                f"one, {MAX_TOTAL_BASES:,} in all). Give short windows around peaks, such as "
                "`thicweed flanks` cuts."
            )
            raise InputError(message, path, number)
    if not total:
        raise InputError("holds no sequence. Give a FASTA file: '>name' lines, then bases.", path)
    if repeats := len(ids) - len(set(ids)):
        log.warning("%s: %d ids repeat an earlier one; every sequence is kept.", path, repeats)
    return Sequences.from_strings(texts, ids)


def write_fasta(path: StrPath, headers: Iterable[str], texts: Iterable[str]) -> None:
    with replacing(path) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as out:
        out.writelines(f">{header}\n{text}\n" for header, text in zip(headers, texts, strict=True))


def _without_spaces(line: str, path: StrPath, number: int) -> str:
    bases = "".join(line.split())
    try:
        encode(bases)
    except InputError as error:
        raise InputError(str(error), path, number) from None
    return bases


def _skip_title(line: str, path: StrPath, number: int) -> None:
    """A few lines of prose may stand on top; bases there would be a sequence lost."""
    if number > 5 or not line.upper().strip("ACGTN"):
        message = "comes before any '>' line. Give a FASTA file, with '>name' above each sequence."
        raise InputError(message, path, number)
    log.warning("%s, line %d: skipped as a title.", path, number)
