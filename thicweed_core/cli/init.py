"""`thicweed init`: write a starter config and sheets."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from thicweed_core.base.errors import InputError
from thicweed_core.io.files import write_text
from thicweed_core.pipeline.command import workflow_root


def configure(parser: ArgumentParser) -> None:
    about = "the project's folder (default: this one)"
    parser.add_argument("folder", metavar="DIR", type=Path, nargs="?", default=Path(), help=about)


def run(arguments: Namespace) -> None:
    starters = sorted((workflow_root() / "config/starter").iterdir())
    copies = {arguments.folder / starter.name: starter for starter in starters}
    if taken := [path for path in copies if path.exists()]:
        raise InputError("exists already. Remove it, or give another folder.", taken[0])
    for path, starter in copies.items():
        write_text(path, starter.read_text(encoding="utf-8"))
        print(f"Wrote {path}")
    print("List your data sets in datasets.tsv. Then, in that folder: thicweed check; thicweed run")
