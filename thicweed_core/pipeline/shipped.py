"""The workflow's own files, in a checkout or in an installed package."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from thicweed_core.pipeline.flags import directory_in
from thicweed_core.pipeline.project.config_files import in_utf8, read_config_file

PROJECT_CONFIG = Path("thicweed.yaml")
SECRET_SETTINGS = "THICWEED_SETTINGS"  # a variable, for those of --config that no log may show

_CONFIG_FILES = ("--configfile", "--configfiles")
_PACKAGE = Path(__file__).resolve().parents[1]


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
        if equals and name in _CONFIG_FILES:
            option = ""
            yield f"{name}={_readable_file(file)}"
        elif word.startswith("-"):
            option = word
            yield word
        else:
            yield _readable_file(word) if option in _CONFIG_FILES else here_or_shipped(word)


def _readable_file(word: str) -> str:
    path = Path(here_or_shipped(word))
    read_config_file(path)  # to refuse it in plain words
    return str(in_utf8(path))
