"""The `thicweed` command. Each subcommand is a module with `configure` and `run`."""

import argparse
import io
import logging
import sys
from collections.abc import Sequence
from importlib import import_module

from thicweed_core.base.errors import ERROR, EXPECTED, plain_message
from thicweed_core.version import __version__

COMMANDS = {
    "init": "write a starter config and sheets",
    "search": "find data sets at ENCODE, and write the sheets for them",
    "check": "find all problems of the config, sheets and local files",
    "run": "run the workflow in the current folder",
    "flanks": "cut sequences around peak summits from a genome",
    "cluster": "cluster the sequences of a FASTA file",
    "recluster": "merge the clusters of a finished run into fewer",
    "panel": "redraw the panel of a finished run for a journal",
    "export": "write a table, a BED file and gene lists of a finished run",
    "apply": "sort new sequences or peaks into the clusters of a finished run",
    "compare": "show what differs between finished runs",
    "scan": "list the sites of a finished run's motifs in any DNA",
    "alleles": "score genetic variants by a finished run's motifs",
    "find": "find motifs with POSMO, HMS or FCmotif",
    "dependencies": "map the dependent positions in the clusters of a finished run",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = _parse(words)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a user's text may not fit the locale
        sys.stdout.reconfigure(errors="backslashreplace")
    quiet = getattr(arguments, "quiet", False)
    logging.basicConfig(format="%(message)s")
    logging.getLogger("thicweed_core").setLevel(logging.WARNING if quiet else logging.INFO)
    try:
        return arguments.run(arguments) or 0
    except EXPECTED as error:
        print(f"{ERROR}{plain_message(error)}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130


def _parse(words: list[str]) -> argparse.Namespace:
    parser = _parser(words[0] if words else "")
    if words[:1] == ["run"] and words[1:] not in (["-h"], ["--help"]):
        arguments = parser.parse_args(words[:1])
        arguments.passed_on = words[1:]
        return arguments
    return parser.parse_args(words)


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="thicweed", description="Find the sequence architectures in a set of ChIP-seq peaks."
    )
    parser.add_argument("--version", action="version", version=f"thicweed {__version__}")
    commands = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:  # only this one is imported, which keeps start-up short
            module = import_module(f"{__name__}.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser
