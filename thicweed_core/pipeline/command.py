"""Snakemake's command line: how we write it, and what it asks, which a Snakefile is not told."""

import re
import sys
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path

from thicweed_core.pipeline.project.config_files import in_utf8, read_config_file

PROJECT_CONFIG = Path("thicweed.yaml")
SECRET_SETTINGS = "THICWEED_SETTINGS"  # a variable, for those of --config that no log may show

_CONFIG_FILES = ("--configfile", "--configfiles")
_PACKAGE = Path(__file__).resolve().parents[1]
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


def workflow_root() -> Path:
    """The folder of the Snakefile. A wheel carries it inside the package."""
    return _PACKAGE / "shipped" if (_PACKAGE / "shipped").is_dir() else _PACKAGE.parent


def here_or_shipped(word: str) -> str:
    """Let `config/paper.yaml` or `profiles/slurm` name the shipped one, from any folder."""
    shipped = workflow_root() / word
    if word.startswith(("config/", "profiles/")) and shipped.exists() and not Path(word).exists():
        return str(shipped)
    return word


def snakemake_command(words: Sequence[str]) -> list[str]:
    """A `--configfile` among the words takes the place of the folder's own."""
    replaced = any(word.partition("=")[0] in _CONFIG_FILES for word in words)
    config = directory_in(words) / PROJECT_CONFIG
    own = ["--configfile", str(config)] * (config.is_file() and not replaced)
    snakefile = ["--snakefile", str(workflow_root() / "Snakefile")]
    return [sys.executable, "-m", "snakemake", *_readable([*own, *snakefile, *words])]


def _readable(words: Sequence[str]) -> Iterator[str]:
    """The same words, with config files that Snakemake can find and read."""
    option = ""
    for word in words:
        name, equals, file = word.partition("=")
        option = word if word.startswith("-") else option
        if equals and name in _CONFIG_FILES:
            yield f"{name}={_readable_file(file)}"
        elif option in _CONFIG_FILES and word != option:
            yield _readable_file(word)
        else:
            yield here_or_shipped(word)


def _readable_file(word: str) -> str:
    path = Path(here_or_shipped(word))
    read_config_file(path)  # to refuse it in plain words
    return str(in_utf8(path))
