"""What a command line asks of Snakemake, which does not tell a Snakefile."""

import re
from argparse import ArgumentParser
from collections.abc import Sequence
from pathlib import Path

_ONLY_LOOKS = (
    r"-[pqkfF]*[nSDlhv][npqkfF]*|--(dry-?run|dag|d3dag|rulegraph|filegraph|(detailed-)?summary"
    r"|list.*|lint|report|archive|unlock|containerize|cleanup-.*|help|version)"
)


def has_flag(words: Sequence[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word.partition("=")[0]) for word in words)


def only_looks(words: Sequence[str]) -> bool:
    """Whether no result will be written or removed."""
    return has_flag(words, _ONLY_LOOKS)


def directory_in(words: Sequence[str]) -> Path:
    parser = ArgumentParser(add_help=False, allow_abbrev=False)
    parser.add_argument("--directory", "-d", type=Path, default=Path())
    return parser.parse_known_args(words)[0].directory
