"""The workflow's own files, in a checkout or in an installed package."""

import sys
from collections.abc import Sequence
from pathlib import Path

PROJECT_CONFIG = Path("thicweed.yaml")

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
    own = ["--configfile", str(PROJECT_CONFIG)] if PROJECT_CONFIG.is_file() else []
    snakefile = ["--snakefile", str(workflow_root() / "Snakefile")]
    return [sys.executable, "-m", "snakemake", *own, *snakefile, *map(here_or_shipped, words)]
